import browser from 'webextension-polyfill';
import { findingsOf } from '../../../src/findings/findings.js';
import type { PageEvidence } from '../../../src/findings/page-evidence.js';
import { textColourOn } from '../../../src/origin/labels/colours.js';
import { appearanceOf } from '../../../src/sites/appearance.js';
import { knownTabs, requestsOf, scopeOf, settingsOf, siteOf, viewTab, type Change } from '../state/read.js';
import { paintIcon } from './icon.js';
import { tooltipOf } from './tooltip.js';

const gatherMilliseconds = 200;
const painting = new Set<number>();
const outdated = new Set<number>();
const scheduled = new Set<number>();

export function paintChange(change: Change): void {
  if (change.kind === 'page') paint(change.tabId);
  else if (change.kind === 'requests') paintSoon(change.tabId);
  else if (change.kind === 'labels') knownTabs().forEach(paint);
}

/** Brings a tab's badge and tooltip up to date. One tab's paints never overlap, so the last one wins. */
function paint(tabId: number): void {
  if (painting.has(tabId)) {
    outdated.add(tabId);
    return;
  }
  painting.add(tabId);
  void paintOnce(tabId)
    .catch(async (error: unknown) => {
      console.warn(error);
      await Promise.allSettled([
        browser.action.setBadgeText({ tabId, text: '' }),
        browser.action.setTitle({ tabId, title: '' }),
      ]);
    })
    .finally(() => {
      painting.delete(tabId);
      if (outdated.delete(tabId)) paint(tabId);
    });
}

/** Paints once for a whole burst of changes. */
function paintSoon(tabId: number): void {
  if (scheduled.has(tabId)) return;
  scheduled.add(tabId);
  setTimeout(() => {
    scheduled.delete(tabId);
    paint(tabId);
  }, gatherMilliseconds);
}

async function paintOnce(tabId: number): Promise<void> {
  const scope = scopeOf(tabId);
  if (!scope) return;
  const page = await viewTab(tabId);
  // Something happened meanwhile, perhaps another commit.
  if (outdated.has(tabId)) return;

  const requests = page.noName === 'ignored' ? undefined : requestsOf(tabId, page.documentId);
  const evidence: PageEvidence = { page, requests, settingsOf, siteOf: ({ host }) => siteOf(scope, host) };
  const findings = findingsOf(evidence);
  const hasFailure = requests?.groups.some(({ own, failed }) => own && failed > 0) ?? false;
  const { response } = page;
  const address = response && new URL(response.url);
  const badge =
    address &&
    response.server &&
    appearanceOf(response.server.name, siteOf(scope, address.host).roster, settingsOf(address));
  const { action } = browser;
  await Promise.all([
    badge && action.setBadgeBackgroundColor({ tabId, color: badge.colour }),
    // Chromium's types and Firefox's disagree on whether this returns a promise.
    badge && Promise.resolve(action.setBadgeTextColor({ tabId, color: textColourOn(badge.colour) })),
    action.setBadgeText({ tabId, text: badge?.label ?? '' }),
    action.setTitle({ tabId, title: tooltipOf(tabId, evidence, findings) }),
    paintIcon(tabId, hasFailure || findings.length > 0),
  ]);
}
