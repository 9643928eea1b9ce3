import QuickLRU from 'quick-lru';
import browser from 'webextension-polyfill';
import { appearanceOf, textColourOn } from '../../../src/origin/labels/roster.js';
import { oncePerBurst, systemClock } from '../../../src/page/clock.js';
import type { PageEvidence } from '../../../src/page/findings/page-evidence.js';
import { troubleOf } from '../../../src/page/health/trouble.js';
import { shownAt } from '../../../src/page/history/history.js';
import type { RecorderNews } from '../../../src/page/recorder/context.js';
import { routeLines } from '../../ui/describe-finding.js';
import { standInOf } from '../../ui/describe-requests.js';
import { evidenceOf, markAlarm, records, startedAt, switchesOf } from '../state/read.js';
import { pageLines } from './tooltip.js';

const gatherMilliseconds = 200;

/** The tabs that are being painted, and whether something has changed since that began. */
const painting = new Map<number, { isOutdated: boolean }>();
const paintSoon = oncePerBurst(systemClock, gatherMilliseconds, paint);

export function paintNews(news: RecorderNews): void {
  if (news.kind === 'page' || news.kind === 'navigated') paint(news.tabId);
  else if (news.kind === 'requests') paintSoon(news.tabId);
  else if (news.kind === 'everyTab') records.tabIds().forEach(paint);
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
  if (!records.scopeOf(tabId)) return;
  const evidence = await evidenceOf(tabId);
  // Something happened meanwhile, perhaps another commit.
  if (painting.get(tabId)?.isOutdated) return;

  const trouble = troubleOf(evidence);
  const routes = routeLines(switchesOf(tabId), evidence.settingsOf);
  const badge = badgeOf(evidence);
  const { action } = browser;
  await Promise.all([
    badge && action.setBadgeBackgroundColor({ tabId, color: badge.ground }),
    // Chromium's types and Firefox's disagree on whether this returns a promise.
    badge && Promise.resolve(action.setBadgeTextColor({ tabId, color: badge.ink })),
    action.setBadgeText({ tabId, text: badge?.label ?? '' }),
    action.setTitle({ tabId, title: [...pageLines(tabId, evidence, trouble), ...routes].join('\n') }),
    trouble.marksIcon && browser.alarms.create(markAlarm, { delayInMinutes: 1 }),
    paintIcon(tabId, {
      hasTrouble: trouble.marksIcon,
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

interface Marks {
  /** The farm is in trouble. */
  hasTrouble: boolean;
  /** The tab is sending a header that leads to one server. */
  isRouted: boolean;
}

const isMarked = new QuickLRU<number, boolean>({ maxSize: 1000 });

/** Setting an icon has its files read and decoded, so one that is known to be plain is left alone. */
async function paintIcon(tabId: number, { hasTrouble, isRouted }: Marks): Promise<void> {
  const prefix = (hasTrouble ? 'marked-' : '') + (isRouted ? 'routed-' : '');
  // A commit resets the icon, but an older page may have been marked before the background last stopped.
  const mayBeMarked = isMarked.get(tabId) ?? (shownAt(records.historyOf(tabId))?.time ?? Infinity) < startedAt;
  if (prefix === '' && !mayBeMarked) return;
  isMarked.set(tabId, prefix !== '');
  await browser.action.setIcon({ tabId, path: { 16: `/icons/${prefix}16.png`, 32: `/icons/${prefix}32.png` } });
}
