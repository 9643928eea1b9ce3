import { appearanceOf, type Appearance } from '../../src/origin/labels/roster.js';
import { isUnconfirmed, type PageEvidence } from '../../src/page/findings/page-evidence.js';
import type { Call, PageRequest } from '../../src/page/requests/request-log.js';
import { standInCall } from '../../src/page/requests/summarise-requests.js';
import { truncate } from '../../src/text/printable.js';
import { serverLine } from './describe-page.js';
import { t } from './t.js';

/** The server that is shown for a page which names none. */
export interface StandIn {
  call: Call;
  appearance: Required<Appearance>;
  notes: string[];
}

export function standInOf(evidence: PageEvidence): StandIn | undefined {
  const { page, requests, siteOf, settingsOf } = evidence;
  const call = standInCall(page, requests);
  if (!call || !page.address) return undefined;
  const settings = settingsOf(new URL(call.origin));
  if (settings.ignored) return undefined;
  const notes = [t('noteLatestRequest')];
  if (call.namedBy.from === 'cookie') notes.push(t('noteFromCookie'));
  if (isUnconfirmed(evidence, call)) notes.push(t('noteUnconfirmed'));
  return { call, appearance: appearanceOf(call.server, siteOf(page.address).roster, settings), notes };
}

/** The tooltip's first line, and the report's. */
export function firstLine(evidence: PageEvidence): string {
  const standIn = standInOf(evidence);
  if (!standIn) return serverLine(evidence.page);
  return t('serverLine', [standIn.appearance.name, ...standIn.notes.map((note) => `(${note})`)].join(' '));
}

/** What went wrong with a request. An error status tells more than the browser's refusal that followed it. */
export function failureText({
  status = 0,
  error,
  fault,
  waited,
}: Pick<PageRequest, 'status' | 'error' | 'fault' | 'waited'>): string {
  if (waited !== undefined) return t('noAnswer', durationText(Math.round(waited / 1000) * 1000));
  if (status >= 400) return String(status);
  return fault ? `${status} (${t(`${fault}Fault`)})` : (error ?? '');
}

const units = [
  ['days', 86_400_000],
  ['hours', 3_600_000],
  ['minutes', 60_000],
] as const;

/** A rough length of time: `30 ms`, `1.2 s`, `90 s`, `3 h`. */
export function durationText(milliseconds: number): string {
  for (const [unit, size] of units) {
    if (milliseconds >= 2 * size) return t(`${unit}Amount`, Math.round(milliseconds / size));
  }
  if (milliseconds < 1000) return t('millisecondsAmount', Math.round(milliseconds));
  return t('secondsAmount', Number((milliseconds / 1000).toFixed(milliseconds < 10_000 ? 1 : 0)));
}

const maxPathLength = 60;

export function shortPath({ path }: Pick<PageRequest, 'path'>): string {
  return truncate(path, maxPathLength);
}

export function withMethod({ method, path }: Pick<PageRequest, 'method' | 'path'>): string {
  return method === 'GET' ? path : `${method} ${path}`;
}
