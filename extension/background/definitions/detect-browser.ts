import type { CapabilityProvider } from '../../../src/capabilities/provider.js';
import type { Assignment } from '../../../src/capabilities/sets/assignments.js';
import {
  findDetection,
  type CachedDetection,
  type DetectionQuery,
} from '../../../src/capabilities/sets/cached-detection.js';
import { loadFailure, runDetection } from '../../../src/capabilities/sets/run-detection.js';
import { loadProvider } from '../../storage/load-provider.js';
import { sessionKeys } from '../../storage/session-keys.js';
import { setQueryFor } from '../../ui/view-browser.js';
import { detectionFor, setAssignments, viewTab } from '../state/read.js';
import { session } from '../state/session.js';
import { recordDetection } from '../state/tabs.js';

const loadedSets = 2;

/** By stamp, oldest first. */
const providers = new Map<string, Promise<CapabilityProvider>>();

/** Where a definition set covers the tab's page, records what that set makes of the page's request. */
export async function detectBrowser(tabId: number): Promise<void> {
  if (!setAssignments()?.sets.length) return;
  const asked = setQueryFor(await viewTab(tabId), setAssignments());
  if (!asked) return;

  const { set, query } = asked;
  const isRecorded = (): boolean => findDetection(session.read(sessionKeys.detections(tabId)), query) !== undefined;
  if (isRecorded()) return;
  const detection = detectionFor(tabId, query) ?? (await askSet(set, query));
  if (!isRecorded()) recordDetection(tabId, detection);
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
  const provider = providers.get(set.stamp) ?? loadProvider(set);
  providers.set(set.stamp, provider);
  for (const old of [...providers.keys()].slice(0, -loadedSets)) providers.delete(old);
  return provider;
}
