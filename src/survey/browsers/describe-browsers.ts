import { groupBy, largestGroup } from '../../text/collections.js';
import { listed } from '../../text/words.js';
import type { BrowserAnswer, SurveyReport } from '../types.js';
import { kindOfBrowser, todaysBrowsers } from './todays-browsers.js';

const isServed = ({ status }: BrowserAnswer): boolean => status > 0 && status < 400;
const isCrawler = ({ name }: BrowserAnswer): boolean => kindOfBrowser(name) === 'crawler';

/** The browsers that are refused or fail while others are served. Sites rightly check where a crawler comes from. */
export function turnedAway({ browsers = [] }: SurveyReport): BrowserAnswer[] {
  return browsers.some(isServed) ? browsers.filter((answer) => !isServed(answer) && !isCrawler(answer)) : [];
}

/** Why the browsers could not be compared, if they could not. */
export function whyNotCompared({ browsers = [], limits, state }: SurveyReport): string | undefined {
  if (limits.some(({ code }) => code === 'all-cached')) {
    return 'A cache answered although the query was new. To go on could have filled it with a page for phones. Ask the servers past the cache.';
  }
  if (state === 'rate-limited') return 'The site limits the rate of requests.';
  if (limits.some(({ cause }) => cause === 'challenge')) return 'A bot filter answered in place of the site.';
  if (browsers.length > 0 && !browsers.some(isServed))
    return `None was served: Chrome ${answerText(browsers[0], false)}.`;
  return limits.some(({ code }) => code === 'body-varies') ? 'The page varies too much by itself.' : undefined;
}

/** Which browsers get which page, a sentence for each group that stands apart from the largest. */
export function describeBrowsers({ browsers = [] }: SurveyReport): string[] {
  const usual = largestGroup(browsers.filter(isServed), ({ variant }) => variant)[0]?.variant;
  const groups = [...groupBy(browsers, ({ variant }) => (variant === usual ? undefined : variant)).values()];
  const sentences = groups
    .sort((a, b) => Number(a.every(isServed) || a.every(isCrawler)) - Number(b.every(isServed) || b.every(isCrawler)))
    .map((group) => {
      const excuse =
        group.every(isCrawler) && !group.some(isServed)
          ? ', which is no fault: a site may check where a crawler comes from'
          : '';
      return `${groupName(group)} ${answerText(group[0], group.length > 1)}${excuse}.`;
    });
  return sentences.length > 0 ? sentences : ['Every browser gets the same page.'];
}

export function groupName(group: readonly BrowserAnswer[]): string {
  const names = group.map(({ name }) => name);
  const phones = todaysBrowsers.flatMap(({ name, kind }) => (kind === 'phone' ? name : []));
  return names.join() === phones.join() ? 'Phones' : listed(names);
}

function answerText(answer: BrowserAnswer | undefined, isPlural: boolean): string {
  const { status = 0 } = answer ?? {};
  const [is, gets] = isPlural ? ['are', 'get'] : ['is', 'gets'];
  if (status === 0) return `${gets} no answer`;
  if (status >= 500) return `${gets} a ${status}`;
  if (status >= 400) return `${is} turned away with ${status}`;
  return status >= 300 ? `${is} redirected with ${status}` : `${gets} another page`;
}

/** For each place at which the pages differ, what each group of browsers has there. */
export function differingLines({ browsers = [] }: SurveyReport): { names: string; text: string }[][] {
  const quoted = browsers.filter(({ excerpts }) => excerpts);
  return (quoted[0]?.excerpts ?? []).map((_, place) =>
    [...groupBy(quoted, ({ excerpts = [] }) => excerpts[place] ?? '')].map(([text, group]) => ({
      names: groupName(group),
      text,
    })),
  );
}
