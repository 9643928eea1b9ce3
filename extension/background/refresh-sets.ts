import { toAssignment, type Assignments } from '../../src/capabilities/sets/assignments.js';
import { messageOf } from '../../src/input-error.js';
import { listSets } from '../storage/read-sets.js';
import { setKeys } from '../storage/set-keys.js';
import { paintTabs } from './paint.js';
import { session } from './session.js';

/** Copies the catalogue to the session, and applies it to every open tab. */
export async function refreshSets(): Promise<void> {
  // Should the background be stopped before it has the new copy, the next wake must not trust the old one.
  const before = session.read(setKeys.assignments);
  if (before) session.write(setKeys.assignments, { ...before, outdated: true });

  const assignments = await listSets().then(
    (sets): Assignments => ({ sets: sets.map(toAssignment) }),
    (error: unknown): Assignments => ({ sets: [], problem: messageOf(error), outdated: true }),
  );
  session.write(setKeys.assignments, assignments);
  await paintTabs();
}

/** Only the first wake since the browser started, as a rule, has anything to read. */
export async function resumeSets(): Promise<void> {
  const assignments = session.read(setKeys.assignments);
  if (!assignments || assignments.outdated) await refreshSets();
}
