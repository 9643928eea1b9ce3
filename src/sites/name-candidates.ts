import { evidenceHeaders } from '../origin/collect-fields.js';
import { looksSecret } from '../origin/cookies/secrets.js';
import { isHopName, isLookAlike, isNumberedHost, isPoolName } from '../origin/look-alikes.js';
import { mask, maskValue } from '../origin/mask-value.js';
import type { Header, HeaderTrail, Observations } from '../origin/types.js';
import { roleOf, withWord } from '../survey/header-roles.js';

/** What a header's name says of its values: they are machines, they are something else, or it does not say. */
type Subject = 'machine' | 'other' | 'open';

const standard =
  /^(?:(?:content|accept|access-control|cross-origin|sec|x-content|x-firefox|x-frame|x-xss|x-amz|x-goog|cf)-.*|.*-(?:policy|control|options)|server|vary|location|link|allow|pragma|alt-svc|upgrade|refresh|x-powered-by|x-generator)$/;
/** Whose machine it is, where that is not the server. */
const otherParty = withWord('client|remote|forwarded|your|visitor|user|edge|cdn|proxy|cache|db|database');
const otherThing = withWord(
  'real|username|account|customer|tenant|geo|country|city|lang|language|locale|lb|region|zone|az|dc|datacenter|pop|' +
    'colo|rack|cluster|pool|env|pid|thread|tags?|variant|experiment|ab|bucket|test|route|template|view|controller|' +
    'action|page|status|type|mode|date|seq|sequence|shard',
);
const machine =
  'host|node|pod|instance|container|machine|server|served|backend|upstream|worker|replica|dyno|handled|vm|box';
const mentionsMachine = new RegExp(machine);
/** The last word says what a header holds: `X-Cluster-Node` a node, and `X-Node-Zone` a zone. */
const endsInMachine = new RegExp(`(?:${machine})(?:[-_]?(?:id|name|ip|by))?$`);
const id = /(?:^|[-_])(?:ref|txn?|transaction|correlation)(?:$|[-_])|id$/;

const maxCachedSubjects = 1000;
const subjects = new Map<string, Subject>();

/** This is asked of every header of a nameless site's responses, so each name is judged once. */
function subjectOf(header: string): Subject {
  let subject = subjects.get(header);
  if (subject === undefined) {
    if (subjects.size >= maxCachedSubjects) subjects.clear();
    subjects.set(header, (subject = judgeName(header.toLowerCase())));
  }
  return subject;
}

function judgeName(name: string): Subject {
  const isUnknown = !evidenceHeaders.has(name) && ['identity', 'other'].includes(roleOf(name));
  if (!isUnknown || name.length > 64 || standard.test(name) || otherParty.test(name)) return 'other';
  if (maskValue(name, '') === mask) return 'other';
  if (endsInMachine.test(name)) return 'machine';
  if (otherThing.test(name) || id.test(name)) return 'other';
  return mentionsMachine.test(name) ? 'machine' : 'open';
}

const hostName = /^(?=.*[a-z])[a-z\d][\w.-]{0,79}(?::\d{1,5})?$/i;
const address = /^(?:(?:\d{1,3}\.){3}\d{1,3}|\[[\da-f:]{2,39}\])(?::\d{1,5})?$/i;
const instanceId = /^i-[\da-f]{8,17}$/;
const timeOrAmount = /^\d[\d.]* ?(?:[mun]?s|[kmg]i?b?|b)$|\d{4}-?\d\d-?\d\dT|(?<![\da-f])\d{9}/i;
/** Letters and digits that keep taking turns from the start, as in a token. A pod's name begins with a word. */
const jumble = /^(?:\d|[a-z]*(?:\d+[a-z]+){2}|[a-f]+\d[\da-f]{5,}$)/i;

function isHostLike(value: string, subject: Subject): boolean {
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
  const subject = subjectOf(header);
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
    const subject = subjectOf(name);
    if (subject === 'other') continue;
    const key = name.toLowerCase();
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
export function findCandidate(observed: Observations | undefined, hosts: readonly string[]): NameCandidate | undefined {
  const isPromised = ({ header }: NameCandidate): number => Number(subjectOf(header) === 'machine');
  return (observed?.trails ?? [])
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
