import browser from 'webextension-polyfill';
import { textColourOn } from '../../src/origin/labels/colours.js';
import { lookOf } from '../../src/sites/look-of.js';
import type { PageView } from '../../src/tabs/view-page.js';
import { sessionKeys, type Scope } from '../storage/session-keys.js';
import { serverLine } from '../ui/describe-page.js';
import { browserLines } from './browser-lines.js';
import { failureLine } from './failure-line.js';
import { learnFromPage } from './learn-site.js';
import { session } from './session.js';
import { settingsOf } from './site-settings.js';
import { siteOf } from './site-store.js';
import { knownTabs, scopeOf } from './tab-store.js';
import { viewTab } from './view-tab.js';

const gatherMilliseconds = 200;
const painting = new Set<number>();
const outdated = new Set<number>();
const scheduled = new Set<number>();

/** Brings a tab's badge and tooltip up to date. One tab's paints never overlap, so the last one wins. */
export function paint(tabId: number): void {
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

/** For news that can come in bursts. */
export function paintSoon(tabId: number): void {
  if (scheduled.has(tabId)) return;
  scheduled.add(tabId);
  setTimeout(() => {
    scheduled.delete(tabId);
    paint(tabId);
  }, gatherMilliseconds);
}

export async function paintTabs(query: { active?: true } = {}): Promise<void> {
  for (const { id } of await browser.tabs.query(query)) if (id !== undefined) paint(id);
}

async function paintOnce(tabId: number): Promise<void> {
  const scope = await scopeOf(tabId);
  if (!scope) return;
  const page = await viewTab(tabId);
  // Something happened meanwhile, perhaps another commit.
  if (outdated.has(tabId)) return;

  const badge = badgeOf(scope, page);
  const log = page.documentId === undefined ? undefined : session.read(sessionKeys.requests(tabId, page.documentId));
  const details = page.address && page.noName !== 'ignored' ? [...browserLines(tabId, page), failureLine(log)] : [];
  const { action } = browser;
  await Promise.all([
    badge && action.setBadgeBackgroundColor({ tabId, color: badge.colour }),
    // Chromium's types and Firefox's disagree on whether this returns a promise.
    badge && Promise.resolve(action.setBadgeTextColor({ tabId, color: textColourOn(badge.colour) })),
    action.setBadgeText({ tabId, text: badge?.label ?? '' }),
    action.setTitle({ tabId, title: [serverLine(page), ...details].filter(Boolean).join('\n') }),
  ]);
}

function badgeOf(scope: Scope, { answer }: PageView): { label: string; colour: string } | undefined {
  if (!answer) return undefined;
  const address = new URL(answer.url);
  const before = siteOf(scope, address.host).roster;
  learnFromPage(scope, answer);
  const { roster } = siteOf(scope, address.host);

  // A newcomer can change the label of a server that another tab shows.
  const relabelled = before.some(
    ({ name, label }) => label && roster.find((look) => look.name === name)?.label !== label,
  );
  if (relabelled) knownTabs().forEach(paint);
  return answer.server && lookOf(answer.server.name, roster, settingsOf(address));
}
