import { meaningOf } from '../../http/header-meanings.js';
import { isSuccess } from '../../http/responses.js';
import { looksSecret, mask, maskText } from '../../http/secrets.js';
import { groupBy, isSteady, largestGroup } from '../../text/collections.js';
import { type Body, isDirect, type Sample } from '../sample/sample.js';
import type { Difference } from '../types.js';
import type { Comparison, Split } from './texts/compare-texts.js';

/** How a server usually answers. */
export interface Profile {
  name: string;
  /** The ways in which its pages and headers may name it. */
  aliases: string[];
  usualStatus: number;
  /** Its own whole responses with its usual status, at least two. */
  samples: Sample[];
  /** Absent where it varies. */
  body?: Body;
}

/** Profiles each server that answered often enough to show what is steady. `nameHeaders` look like servers' names. */
export function profileServers(byServer: Map<string, Sample[]>, nameHeaders: readonly string[]): Profile[] {
  return [...byServer].flatMap(([name, all]) => {
    // A shared cache's replay would make one response's nonce look steady.
    const own = all.filter((sample) => isDirect(sample) && sample.body);
    // One passing error page must not hide that the server's usual page is stale.
    const pages = own.filter(({ status }) => isSuccess(status));
    const samples = largestGroup(pages.length > 1 ? pages : own, ({ status }) => status);
    const [first, second] = samples;
    if (!first?.status || !second) return [];
    return {
      name,
      aliases: aliasesOf(name, first, nameHeaders),
      usualStatus: first.status,
      samples,
      body: isSteady(samples, ({ body }) => body?.hash) ? first.body : undefined,
    };
  });
}

function aliasesOf(name: string, first: Sample, nameHeaders: readonly string[]): string[] {
  const { headers, affinityCookies, naming, address } = first;
  const names = [
    name,
    // A server that is known by its cookie is called `cookie=value`.
    name.slice(name.indexOf('=') + 1),
    naming?.name ?? '',
    address ?? '',
    ...[...headers].flatMap(([header, value]) =>
      meaningOf(header).role === 'identity' || nameHeaders.includes(header) ? value : [],
    ),
    ...affinityCookies.flatMap(({ server }) => server ?? []),
  ];
  const withoutPorts = names.map((full) => full.replace(/:\d+$/, ''));
  const withoutDomains = withoutPorts.map((host) => /^[a-z][\w-]*(?=\.)/i.exec(host)?.[0] ?? host);
  return [...new Set([...names, ...withoutPorts, ...withoutDomains].filter(Boolean))];
}

/** Whether some server's own cache gave its answers. */
export function isStored(profiles: readonly Profile[]): boolean {
  return profiles.some(({ samples }) => samples.some(({ isHit }) => isHit));
}

/** What one server has in some field. */
export interface Stance {
  name: string;
  /** Equal for servers that agree. */
  key: unknown;
  value: string | null;
}

/** A difference, if the servers do not all agree. `quotes` has, for each place, each server's text in the same order. */
export function toDifference(
  field: string,
  stances: readonly Stance[],
  quotes: readonly string[][] = [],
): Difference[] {
  const groups = [...groupBy(stances, ({ key }) => key).values()];
  const [largest, ...rest] = groups.toSorted((a, b) => b.length - a.length);
  if (!largest || !rest[0]) return [];
  const excerpts = stances.map(({ name }, index) => [name, quotes.map((quote) => quote[index] ?? '')] as const);
  return [
    {
      field,
      values: Object.fromEntries(groups.flat().map(({ name, value }) => [name, value])),
      odd: largest.length > rest[0].length ? rest.flat().map(({ name }) => name) : [],
      ...(quotes.length > 0 && { excerpts: Object.fromEntries(excerpts) }),
    },
  ];
}

/** What comparing one field gives. */
export interface FieldComparison {
  differences: Difference[];
  minor: Difference[];
  /** More samples would settle whether something is luck. */
  isUnsure?: boolean;
}

export const nothingFound: FieldComparison = { differences: [], minor: [] };

/** Servers that agree are shown with the first one's value, so that they look alike whatever their nonces. */
export function toFieldComparison(
  field: string,
  profiles: readonly Profile[],
  comparison: Comparison,
  values: readonly (string | null)[],
): FieldComparison {
  const by = ({ keys, quotes }: Split, show: (text: string) => string): Difference[] =>
    toDifference(
      field,
      profiles.map(({ name }, index) => {
        const value = values[keys.indexOf(keys[index] ?? '')] ?? null;
        return { name, key: keys[index], value: value && show(value) };
      }),
      quotes.map((texts) => texts.map(show)),
    );
  return {
    differences: by(comparison, String),
    minor: by(comparison.minor, withoutKeys).map((minor) => ({ ...minor, odd: [] })),
    isUnsure: comparison.isUnsure,
  };
}

/** What a server has of its own may be a key or a token. */
function withoutKeys(text: string): string {
  return maskText(text).replace(/[\w+/-]{20,}/g, (word) => (looksSecret(word) ? word.slice(0, 4) + mask : word));
}
