import QuickLRU from 'quick-lru';
import type { CapabilityProvider, RequestHeaders } from '../../../src/capabilities/provider.js';
import {
  type CachedDetection,
  type DetectionQuery,
  detectionOf,
  findDetection,
  loadFailure,
  runDetection,
} from '../../../src/capabilities/sets/cached-detection.js';
import { type Assignment, type Assignments, toAssignment } from '../../../src/capabilities/sets/catalogue.js';
import type { PageView } from '../../../src/page/view-page.js';
import { messageOf } from '../../../src/text/input-error.js';
import { listSets, loadSetProvider } from '../../storage/read-sets.js';
import { browserName } from '../../ui/describe-browser.js';
import { setQueryFor } from '../../ui/view-browser.js';
import { detectionFor, detectionsOf, setAssignments, viewTab } from '../state/read.js';
import { recordDetection } from '../state/tabs.js';
import { recordAssignments } from '../state/whole-browser.js';

/** By stamp. The cache holds up to twice its size, and a set can take a lot of memory. */
const providers = new QuickLRU<string, Promise<CapabilityProvider>>({ maxSize: 2 });

/** Where a definition set covers the tab's page, records what that set makes of the page's request. */
export async function detectBrowser(tabId: number): Promise<void> {
  if (!setAssignments()?.sets.length) return;
  const asked = setQueryFor(await viewTab(tabId), setAssignments());
  if (!asked) return;

  const { set, query } = asked;
  const isRecorded = (): boolean => findDetection(detectionsOf(tabId), query) !== undefined;
  if (isRecorded()) return;
  const detection = detectionFor(tabId, query) ?? (await askSet(set, query));
  if (!isRecorded()) recordDetection(tabId, detection);
}

/** What the definition set of a page's site takes each of these requests for. */
export async function namesBySet(page: PageView, requests: RequestHeaders[]): Promise<string[] | undefined> {
  const asked = setQueryFor(page, setAssignments());
  if (!asked) return undefined;
  const nameOf = async (headers: RequestHeaders): Promise<string> => {
    const detection = await askSet(asked.set, { ...asked.query, headers });
    return detection.problem ?? browserName(detectionOf(detection, headers));
  };
  return Promise.all(requests.map(nameOf));
}

async function askSet(set: Assignment, query: DetectionQuery): Promise<CachedDetection> {
  try {
    return runDetection(await providerFor(set), query);
  } catch (error) {
    providers.delete(set.stamp);
    return loadFailure(query, error);
  }
}

function providerFor(set: Assignment): Promise<CapabilityProvider> {
  const provider = providers.get(set.stamp) ?? loadSetProvider(set);
  providers.set(set.stamp, provider);

  return provider;
}

/** Copies the catalogue to the session. */
export async function refreshSets(): Promise<void> {
  // Should the background be stopped before it has the new copy, the next wake must not trust the old one.
  const before = setAssignments();
  if (before) recordAssignments({ ...before, outdated: true });
  recordAssignments(
    await listSets().then(
      (sets): Assignments => ({ sets: sets.map(toAssignment) }),
      (error: unknown): Assignments => ({ sets: [], problem: messageOf(error), outdated: true }),
    ),
  );
}
