import { counted } from '../text/words.js';
import type { Reader } from './limits.js';
import { unnamedServer } from './sample/sample.js';
import type { Affinity, Asset, SurveyReport } from './types.js';

/** What a visitor meets. */
export function describeAsset(asset: Asset, { url, compared = [] }: SurveyReport, reader: Reader): string {
  const { neededBy, lacking, odd, failsIntegrity } = asset;
  const list = (servers: readonly string[]): string =>
    reader.list(servers.map((name) => (name === unnamedServer ? 'a server without a name' : name)));
  const { host, pathname } = new URL(asset.url);
  // A query may be a signature, and is too long to read.
  const file = (host === new URL(url).host ? '' : host) + pathname;
  const isNeededByAll = compared.every((name) => neededBy.includes(name));
  const needs = isNeededByAll
    ? 'The page needs'
    : neededBy.length === 1
      ? `${list(neededBy)}'s page needs`
      : `The pages of ${list(neededBy)} need`;
  if (lacking.length > 0) {
    const isLackedByAll = compared.length > 1 && compared.every((name) => lacking.includes(name));
    const who = isLackedByAll ? 'every server lacks' : `${list(lacking)} ${lacking.length === 1 ? 'lacks' : 'lack'}`;
    return `${needs} ${file}, which ${who}.`;
  }
  if (asset.hasWrongType) return `${needs} ${file}, which a browser refuses for its Content-Type on ${list(odd)}.`;
  return failsIntegrity
    ? `${needs} ${file}, which fails its integrity check on ${list(odd)}.`
    : `${needs} ${file}, whose content differs on ${list(odd)}.`;
}

export function describeAffinity({ cookie, sent, strayed, unanswered }: Affinity): string {
  if (cookie === null) return 'Affinity was not tested: no server gave a cookie that leads back to it.';
  if (sent === 0) return `Affinity was not tested: no answer to the ${cookie} cookie showed which server gave it.`;
  const requests = `${counted(sent, 'request')} with the ${cookie} cookie`;
  const rest = unanswered ? ` Another ${unanswered} failed or did not show their server.` : '';
  return strayed > 0
    ? `Affinity is broken: ${strayed} of ${requests} strayed to another server.${rest}`
    : `Affinity holds: none of ${requests} strayed to another server.${rest}`;
}

export function describeStrays({ strays }: Affinity, { list }: Reader): string[] {
  return strays.map(({ from, to, count }) => `${counted(count, 'request')} for ${list([from])} went to ${list([to])}.`);
}
