import { type HeaderMeaning, meaningOf } from '../http/header-meanings.js';
import type { Header } from '../http/headers.js';
import { isHopName, isLookAlike, isNumberedHost, isPoolName } from '../http/look-alikes.js';
import { looksSecret } from '../http/secrets.js';
import type { HeaderTrail, SeenNames } from './types.js';

const hostName = /^(?=.*[a-z])[a-z\d][\w.-]{0,79}(?::\d{1,5})?$/i;
const address = /^(?:(?:\d{1,3}\.){3}\d{1,3}|\[[\da-f:]{2,39}\])(?::\d{1,5})?$/i;
const instanceId = /^i-[\da-f]{8,17}$/;
const timeOrAmount = /^\d[\d.]* ?(?:[mun]?s|[kmg]i?b?|b)$|\d{4}-?\d\d-?\d\dT|(?<![\da-f])\d{9}/i;
/** Letters and digits that keep taking turns from the start, as in a token. A pod's name begins with a word. */
const jumble = /^(?:\d|[a-z]*(?:\d+[a-z]+){2}|[a-f]+\d[\da-f]{5,}$)/i;

function isHostLike(value: string, subject: HeaderMeaning['subject']): boolean {
  if (address.test(value) || instanceId.test(value)) return true;
  if (!hostName.test(value) || timeOrAmount.test(value) || looksSecret(value)) return false;
  if (isLookAlike(value) || isHopName(value) || isPoolName(value)) return false;
  return subject === 'machine' || (isNumberedHost(value) && !jumble.test(value));
}

/**
 * Whether a header keeps returning to a few host-like values, given in order of arrival. An id never comes twice, and a
 * time, a counter or a release never comes back once another has followed it.
 */
export function looksLikeServerName(header: string, values: readonly string[]): boolean {
  const { subject } = meaningOf(header);
  const distinct = [...new Set(values)];
  if (subject === 'other' || !distinct.every((value) => isHostLike(value, subject))) return false;
  const repeated = distinct.filter((value) => values.indexOf(value) !== values.lastIndexOf(value));
  const runs = values.filter((value, index) => value !== values[index - 1]);
  return repeated.length >= 2 && repeated.length * 2 >= distinct.length && runs.length > distinct.length;
}

export const maxTrails = 40;
export const maxTrailLength = 40;

/** Adds a live response's host-like values. Returns `trails` itself if nothing is new. */
export function withTrails(
  trails: readonly HeaderTrail[],
  host: string,
  headers: readonly Header[],
): readonly HeaderTrail[] {
  let result = trails;
  for (const { name, value } of headers) {
    const { subject, key } = meaningOf(name);
    if (subject === 'other') continue;

    const trail = result.find((known) => known.host === host && known.header.toLowerCase() === key);
    if ((trail && !takesValue(trail, value)) || !isHostLike(value, subject)) continue;
    // A list names tiers or retries, whichever way the browser hands it over.
    if (headers.some((other) => other.name === name && other.value !== value)) continue;

    const values = [...(trail?.values ?? []), value];
    const isRefuted = values.length === maxTrailLength && !looksLikeServerName(name, values);
    const others = result.filter((known) => known !== trail).slice(1 - maxTrails);
    result = [...others, { host, header: trail?.header ?? name, values: isRefuted ? [] : values }];
  }
  return result;
}

/** A third value in a row says nothing new, so a header that never changes soon costs nothing. */
function takesValue({ values }: HeaderTrail, value: string): boolean {
  const isOpen = values.length > 0 && values.length < maxTrailLength;
  return isOpen && (values.at(-1) !== value || values.at(-2) !== value);
}

export interface NameCandidate {
  host: string;
  header: string;
  /** Each once, sorted. */
  values: readonly string[];
}

/** The likeliest header of the first of these hosts that has one. */
export function findCandidate(seenNames: SeenNames | undefined, hosts: readonly string[]): NameCandidate | undefined {
  const isPromised = ({ header }: NameCandidate): number => Number(meaningOf(header).subject === 'machine');
  return (seenNames?.trails ?? [])
    .filter(({ host, header, values }) => hosts.includes(host) && looksLikeServerName(header, values))
    .map(({ host, header, values }) => ({ host, header, values: [...new Set(values)].sort() }))
    .sort(
      (a, b) =>
        hosts.indexOf(a.host) - hosts.indexOf(b.host) ||
        isPromised(b) - isPromised(a) ||
        b.values.length - a.values.length ||
        a.header.localeCompare(b.header),
    )[0];
}
