import { InputError } from '../text/input-error.js';
import { printable, quote } from '../text/printable.js';
import type { SiteLink } from './settings.js';

/** What is known of the request that a link is to look up. */
export interface LinkValues {
  requestId?: string;
  /** The name that the server gives, which is the one in its logs. Never an alias. */
  server?: string;
  host?: string;
  path?: string;
  status?: number;
  /** Milliseconds since 1970. */
  time?: number;
}

export interface FilledLink {
  name: string;
  url: string;
}

const maxLinkLength = 4000;
/** A search covers this long before and after the request, which allows for clocks that disagree. */
const marginMs = 5 * 60_000;

type Read = (values: LinkValues) => string | number | undefined;

function timePlaceholders(name: string, offset: number): [string, Read][] {
  return [
    [name, ({ time }) => (time === undefined ? undefined : new Date(time + offset).toISOString())],
    [`${name}Ms`, ({ time }) => (time === undefined ? undefined : Math.floor(time + offset))],
  ];
}

const placeholders = new Map<string, Read>([
  ...(['requestId', 'server', 'host', 'path', 'status'] as const).map((name): [string, Read] => [
    name,
    (values) => values[name],
  ]),
  ...timePlaceholders('time', 0),
  ...timePlaceholders('from', -marginMs),
  ...timePlaceholders('to', marginMs),
]);

export const placeholderList = [...placeholders.keys()].map((name) => `{${name}}`).join(', ');

/** Other braces are left alone, since log searches put JSON and label selectors in their addresses. */
const placeholder = /\{(\w+)\}/g;

/** A name in braces, as people write one. An address that was copied from the address bar has its braces encoded. */
const inBraces = /(?:\{|%7B)(?: |%20)*([a-z](?:[\w. -]|%20){0,40}?)(?: |%20)*(?:\}|%7D)/gi;

const folded = (name: string): string => name.replace(/%20|[^a-z]/gi, '').toLowerCase();
const spellings = new Map([...placeholders.keys()].map((name) => [folded(name), `{${name}}`]));

/** What looks like a placeholder in a stored link and is none, so that the link would search for that very text. */
export function findUnfilled(link: string): string | undefined {
  const rest = link.replace(placeholder, 'value').replace(/%25(?=7[BD])/gi, '%');
  return /\$\{\w+\}|\{\{\w+\}\}/.exec(link)?.[0] ?? rest.match(inBraces)?.[0] ?? findHalfClosed(rest);
}

const placeholderName = [...placeholders.keys()].join('|');
const halfClosed = new RegExp(String.raw`\{(?:${placeholderName})\b|\b(?:${placeholderName})\}`, 'i');

/** A placeholder's name beside a brace that has no partner in its parameter, as in `{requestId&h=1`. */
function findHalfClosed(link: string): string | undefined {
  let rest = link.replace(/%7B/gi, '{').replace(/%7D/gi, '}');
  const pair = /\{[^{}&]*\}/g;
  while (rest.search(pair) >= 0) rest = rest.replace(pair, ' ');
  return halfClosed.exec(rest)?.[0];
}

/** Checks a link's address, and returns it as it is stored. */
export function parseLink(typed: string): string {
  const link = typed.trim().replace(inBraces, (written, name: string) => spellings.get(folded(name)) ?? written);
  if (link.length > maxLinkLength) throw new InputError(`must be at most ${maxLinkLength} characters`);
  if (printable(link) !== link) throw new InputError('must not hold control or invisible characters');

  const authority = /^https?:\/\/([^/\\?#]+)/i.exec(link)?.[1];
  if (authority === undefined) throw new InputError('must start with https:// or http:// and a host');
  if (/[{}]/.test(authority)) throw new InputError('a placeholder cannot be part of the host; put it after a / or ?');
  if (authority.includes('@')) throw new InputError('must not hold a user name or password');
  if (authority.includes(' ') || !URL.canParse(link)) throw new InputError(`${quote(authority)} is not a host`);

  const unknown = [...link.matchAll(placeholder)].find(([, name = '']) => !placeholders.has(name));
  if (unknown) throw new InputError(`${quote(unknown[0])} is not a placeholder; they are ${placeholderList}`);
  return link;
}

export function linkName({ name, url }: SiteLink): string {
  return name ?? new URL(url).host;
}

/** The links that can be filled in. One that needs a value which the request lacks would search for the wrong thing. */
export function fillLinks(links: readonly SiteLink[], values: LinkValues): FilledLink[] {
  const filled = new Map<string, FilledLink>();
  for (const link of links) {
    const url = fill(link.url, values);
    if (url && !filled.has(url.href)) filled.set(url.href, { name: linkName(link), url: url.href });
  }
  return [...filled.values()];
}

function fill(template: string, values: LinkValues): URL | undefined {
  const valueOf = (name: string): string => String(placeholders.get(name)?.(values) ?? '');
  // In a path, `.` and `..` lead to another folder however they are encoded.
  const lacksValue = [...template.matchAll(placeholder)].some(([, name = '']) => /^\.{0,2}$/.test(valueOf(name)));
  return lacksValue ? undefined : new URL(template.replace(placeholder, (_, name: string) => encode(valueOf(name))));
}

/** Also encodes the five marks that `encodeURIComponent` leaves, and takes half a surrogate pair, on which it throws. */
function encode(value: string): string {
  return encodeURIComponent(value.replace(/\p{Cs}/gu, '\uFFFD')).replace(
    /[!'()*]/g,
    (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`,
  );
}
