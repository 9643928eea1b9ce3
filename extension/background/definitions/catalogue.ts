import { toAssignment, type Assignments } from '../../../src/capabilities/sets/assignments.js';
import { messageOf } from '../../../src/input-error.js';
import { listSets } from '../../storage/read-sets.js';
import { sessionKeys } from '../../storage/session-keys.js';
import { refreshTabs } from '../events/tabs.js';
import { session } from '../state/session.js';

/** Copies the catalogue to the session, and applies it to every open tab. */
export async function refreshSets(): Promise<void> {
  // Should the background be stopped before it has the new copy, the next wake must not trust the old one.
  const before = session.read(sessionKeys.assignments);
  if (before) session.write(sessionKeys.assignments, { ...before, outdated: true });

  const assignments = await listSets().then(
    (sets): Assignments => ({ sets: sets.map(toAssignment) }),
    (error: unknown): Assignments => ({ sets: [], problem: messageOf(error), outdated: true }),
  );
  session.write(sessionKeys.assignments, assignments);
  await refreshTabs();
}

/** Only the first wake since the browser started, as a rule, has anything to read. */
export async function resumeSets(): Promise<void> {
  const assignments = session.read(sessionKeys.assignments);
  if (!assignments || assignments.outdated) await refreshSets();
}
