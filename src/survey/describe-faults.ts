import { truncate } from '../text/printable.js';
import { counted, listedBriefly } from '../text/words.js';
import { commonLength } from './compare/texts/words.js';
import type { Reader } from './limits.js';
import { sharedCache, unnamedServer } from './sample/sample.js';
import type { Affinity, Asset, SurveyReport } from './types.js';

const maxAssetsTold = 20;
const standIns = new Map([
  [unnamedServer, 'a server without a name'],
  [sharedCache, 'a shared cache'],
]);

/** What a visitor meets. */
export function describeAsset(asset: Asset, report: SurveyReport, reader: Reader): string {
  const { compared = [] } = report;
  const { neededBy, lacking, odd, failsIntegrity } = asset;
  const list = (servers: readonly string[]): string => reader.list(servers.map((name) => standIns.get(name) ?? name));
  const file = nameFile(asset, report);
  const isNeededByAll = compared.every((name) => neededBy.includes(name));
  const needs = isNeededByAll
    ? 'The page needs'
    : neededBy.length === 1
      ? `${list(neededBy)}'s page needs`
      : `The pages of ${list(neededBy)} need`;
  if (lacking.join() === sharedCache)
    return `${needs} ${file}, for which a shared cache holds an error. Purge it there.`;
  if (lacking.length > 0) {
    const isLackedByAll = compared.length > 1 && compared.every((name) => lacking.includes(name));
    const who = isLackedByAll ? 'every server lacks' : `${list(lacking)} ${lacking.length === 1 ? 'lacks' : 'lack'}`;
    return `${needs} ${file}, which ${who}.`;
  }
  if (asset.hasWrongType) return `${needs} ${file}, which a browser refuses for its Content-Type on ${list(odd)}.`;
  if (asset.headers) {
    const headers = asset.headers.map(({ field, values, odd: [one = ''] }) => {
      const valueOf = (value: string | null | undefined): string => (value ? truncate(value, 60) : 'none');
      const own = (one in values ? values[one] : Object.values(values).at(-1)) ?? null;
      return `${field} (${valueOf(own)}, against ${valueOf(Object.values(values).find((value) => value !== own))})`;
    });
    return `${needs} ${file}, which differs on ${list(odd)} in ${listedBriefly(headers)}.`;
  }
  return failsIntegrity
    ? `${needs} ${file}, which fails its integrity check on ${list(odd)}.`
    : `${needs} ${file}, whose content differs on ${list(odd)}.`;
}

/** A query is too long to read, so a file has only as much of it as tells it from others with the same path. */
function nameFile(asset: Asset, { url, assets = [] }: SurveyReport): string {
  const { host, pathname, origin } = new URL(asset.url);
  const path = (host === new URL(url).host ? '' : host) + pathname;
  const namesakes = assets.filter((other) => other.url.replace(/\?.*/, '') === origin + pathname);
  if (namesakes.length < 2) return path;
  const queryOf = (file: Asset): string => file.url.slice(`${origin}${pathname}?`.length);
  const shared = commonLength(namesakes.map(queryOf), 'start');
  const shorten = (file: Asset): string =>
    (shared > 20 ? '…' : '') + truncate(queryOf(file).slice(shared > 20 ? shared - 10 : 0), 40);
  // The part in which they differ may have been masked as a secret.
  const isAmbiguous = namesakes.some((other) => other !== asset && shorten(other) === shorten(asset));
  return `${path}${shorten(asset) && '?'}${shorten(asset)}${isAmbiguous ? ` (${namesakes.indexOf(asset) + 1} of ${namesakes.length})` : ''}`;
}

/** The faults of the page's files after the first, which the verdict tells. A server that lacks a whole folder has hundreds. */
export function describeFurtherAssets(report: SurveyReport, reader: Reader): string[] {
  const { assets = [] } = report;
  const lines = assets.slice(1, maxAssetsTold).map((asset) => describeAsset(asset, report, reader));
  return assets.length > maxAssetsTold
    ? [
        ...lines,
        `${counted(assets.length - maxAssetsTold, 'more file')} with a fault: the command's --json lists them.`,
      ]
    : lines;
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
