import type { Hop, Server } from '../../src/origin/types.js';
import type { AnswerView } from '../../src/tabs/view-answer.js';
import type { PageView } from '../../src/tabs/view-page.js';
import { t } from './t.js';

/** What qualifies a server's name. */
export function notesOf({ fromCache, replayed, server, byWorker }: AnswerView): string[] {
  const notes = [];
  if (fromCache) notes.push(t('noteCached'));
  else if (replayed) notes.push(replayed.by === undefined ? t('noteCached') : t('noteCachedBy', replayed.by));
  if (server?.from === 'cookie') notes.push(t('noteFromCookie'));
  if (byWorker) notes.push(t('noteByWorker'));
  return notes;
}

export function hopText({ name, outcome }: Hop): string {
  return outcome ? `${name} (${t(outcome)})` : name;
}

/** One line on why no server is named. */
export function headline({ noName = 'noHeader', answer, error = '' }: PageView): string {
  return t(`${noName}Title`, noName === 'failed' ? error : (answer?.hops.map(hopText).join(' → ') ?? ''));
}

/** Where a name came from. */
export function sourceText({ from, source, byRule }: Server): string {
  const text = from === 'cookie' ? t('sourceCookie', source) : source;
  return byRule ? t('sourceRule', text) : text;
}

/** The tooltip's first line, and the report's. */
export function serverLine(page: PageView): string {
  return page.answer?.server ? t('serverLine', nameWithNotes(page.answer)) : headline(page);
}

export function nameWithNotes(answer: AnswerView | undefined): string {
  if (answer?.shownName === undefined) return t('unnamed');
  return [answer.shownName, ...notesOf(answer).map((note) => `(${note})`)].join(' ');
}
