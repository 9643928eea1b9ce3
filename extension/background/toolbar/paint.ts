import browser from 'webextension-polyfill';
import { appearanceOf, textColourOn } from '../../../src/origin/labels/roster.js';
import { oncePerBurst } from '../../../src/page/events/batch-events.js';
import { findingsOf } from '../../../src/page/findings/findings.js';
import type { PageEvidence } from '../../../src/page/findings/page-evidence.js';
import { troubleOf } from '../../../src/page/health/trouble.js';
import { routeLines } from '../../ui/describe-finding.js';
import { standInOf } from '../../ui/describe-requests.js';
import {
  healthFor,
  knownTabs,
  requestsOf,
  scopeOf,
  settingsIn,
  siteOf,
  switchesOf,
  viewTab,
  type StateChange,
} from '../state/read.js';
import { paintIcon } from './icon.js';
import { pageLines } from './tooltip.js';

const gatherMilliseconds = 200;

/** The tabs that are being painted, and whether something has changed since that began. */
const painting = new Map<number, { isOutdated: boolean }>();
const paintSoon = oncePerBurst(gatherMilliseconds, paint);

export function paintChange(change: StateChange): void {
  if (change.kind === 'page') paint(change.tabId);
  else if (change.kind === 'requests') paintSoon(change.tabId);
  else if (change.kind === 'labels') knownTabs().forEach(paint);
}

/** Brings a tab's badge and tooltip up to date. One tab's paints never overlap, so the last one wins. */
function paint(tabId: number): void {
  const isBusy = painting.has(tabId);
  painting.set(tabId, { isOutdated: isBusy });
  if (isBusy) return;
  void paintOnce(tabId)
    .catch(async (error: unknown) => {
      console.warn(error);
      await Promise.allSettled([
        browser.action.setBadgeText({ tabId, text: '' }),
        browser.action.setTitle({ tabId, title: '' }),
      ]);
    })
    .finally(() => {
      const { isOutdated } = painting.get(tabId) ?? {};
      painting.delete(tabId);
      if (isOutdated) paint(tabId);
    });
}

async function paintOnce(tabId: number): Promise<void> {
  const scope = scopeOf(tabId);
  if (!scope) return;
  const page = await viewTab(tabId);
  // Something happened meanwhile, perhaps another commit.
  if (painting.get(tabId)?.isOutdated) return;

  const requests = page.noName === 'ignored' ? undefined : requestsOf(tabId, page.documentId);
  const settingsOf = settingsIn(scope);
  const health = page.noName === 'ignored' ? [] : healthFor(scope, page.address?.host);
  const evidence: PageEvidence = { page, requests, health, settingsOf, siteOf: ({ host }) => siteOf(scope, host) };
  const findings = findingsOf(evidence);
  const trouble = troubleOf(evidence);
  const routes = routeLines(switchesOf(tabId), settingsOf);
  const badge = badgeOf(evidence);
  const { action } = browser;
  await Promise.all([
    badge && action.setBadgeBackgroundColor({ tabId, color: badge.ground }),
    // Chromium's types and Firefox's disagree on whether this returns a promise.
    badge && Promise.resolve(action.setBadgeTextColor({ tabId, color: badge.ink })),
    action.setBadgeText({ tabId, text: badge?.label ?? '' }),
    action.setTitle({ tabId, title: [...pageLines(tabId, evidence, trouble, findings), ...routes].join('\n') }),
    paintIcon(tabId, {
      hasTrouble: findings.length > 0 || trouble.marksIcon,
      isRouted: routes.length > 0,
    }),
  ]);
}

/** A name that the page's own response does not state is drawn inverted: the server's colour on a plain ground. */
function badgeOf(evidence: PageEvidence): { label: string; ground: string; ink: string } | undefined {
  const { page, siteOf, settingsOf } = evidence;
  const { url = '', server } = page.response ?? {};
  const appearance = server
    ? appearanceOf(server.name, siteOf(new URL(url)).roster, settingsOf(new URL(url)))
    : standInOf(evidence)?.appearance;
  if (!appearance) return undefined;
  const { label, colour } = appearance;
  const plain = textColourOn(colour);
  return server && !server.unconfirmed ? { label, ground: colour, ink: plain } : { label, ground: plain, ink: colour };
}
