import { meaningOf } from '../../../http/header-meanings.js';
import { isSteady, largestGroup } from '../../../text/collections.js';
import type { Place } from './places.js';
import { isAge, isSchedule, type Placed, readMoment } from './times.js';
import { escapePattern, isOneWord, wordsOf } from './words.js';

/** What one server always has at a place, with the text around it. */
export interface PlacedValue extends Placed {
  /** Matches the server's own names. */
  ownName: RegExp;
}

export interface Weighed {
  /** For each server. Two that are equal agree. */
  keys: string[];
  /** It makes no difference to a visitor. It is listed, and is no fault. */
  isMinor: boolean;
  /** It is in a script, a style sheet or a version. */
  isBuild: boolean;
}

/** Something that is steady on some server, and not the same on all. */
export interface TextFinding extends Weighed {
  /** What each server has. */
  texts: string[];
  /** What each of its samples has. */
  samples: string[][];
  /** Absent for words that have no fixed place. */
  place?: Place;
  /** The `name` or `id` attribute of the tag that it stands in. */
  field?: string;
}

/** What the whole text is. */
export interface Setting {
  /** A header's name. */
  label?: string;
  /** A script or a style sheet. */
  isCode?: boolean;
  /** Some server's own cache gave it, so what is otherwise new in every response stands still. */
  isStored?: boolean;
}

const near = 40;
const maxValueLength = 200;
const deployMs = 3 * 60_000;
const amount = /^\d+[.,]\d\d$/;
const version = /^v\d+(?:\.|$)|(?<![\d.])\d{1,4}\.\d{1,3}\.\d+(?!\.?\d)/;
const filler = /^(?:by|is|on|at|of|in|id|content|value|span|div|td|th|dd|dt|b|strong|code|quot|nbsp)$/;
const machineName = /^(?:web|www|app|node|srv|server|host|ip|pod|vm)[a-z]*[-_]?\d[\w.-]*$/i;
/** A UUID, or a container's id. */
const machineId = /^(?:[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}|(?=.*[a-f])[\da-f]{12})$/i;
/** A browser acts on these. */
const bindingHeader = /^(?:content-|access-control-|link$|location$)|-(?:policy|options|security)$/;

/**
 * Says which servers agree at one place, apart from their own names, and whether it matters that others don't.
 * Text, data and code must agree, unless the value reads as a time, an age or a machine's name.
 */
export function weighValues(values: readonly PlacedValue[], setting: Setting): Weighed {
  const texts = values.map(({ text }) => text);
  const { label = labelOf(values[0]?.before ?? ''), isCode = false, isStored = false } = setting;
  const { role, subject, happensInTurn = false } = meaningOf(label);
  // A server called `2` does not explain away a version 2, since hiding that makes no more servers agree.
  const keys = [
    values.map(({ text, ownName }) => text.replace(ownName, '\0')),
    values.map(({ text, before, after, ownName }) =>
      (before.slice(-near) + text + after.slice(0, near)).replace(ownName, '\0'),
    ),
  ].reduce((best, other) => (new Set(other).size < new Set(best).size ? other : best), texts);

  if (values.some(isInFilePath)) return { keys, isMinor: false, isBuild: true };
  const moments = values.flatMap((value) => readMoment(value) ?? []);
  if (moments.length === values.length) {
    // The time of a build is its version. A deploy's time is not, if the deploy reached one server just after another.
    const times = moments.map(({ match }) => Date.parse(match) || Number(match.slice(0, 10)) * 1000);
    const isOneDeploy = happensInTurn && Math.max(...times) - Math.min(...times) <= deployMs;
    const isVersion = role === 'build' && !areUnshared(keys) && !isOneDeploy;
    const isTime = isSteady(moments, ({ rest }) => rest) && !moments.every(({ match }) => isSchedule(match));
    return { keys, isBuild: role === 'build', isMinor: isTime && !isVersion };
  }

  const isVersion = role === 'build' || texts.every((text) => isOneWord(text) && version.test(text));
  if (isCode || isVersion || values.some(isInStyle))
    return { keys, isBuild: isCode || isVersion || areUnshared(keys), isMinor: false };
  if (texts.some((text) => text.length > maxValueLength || /[<>]/.test(text)))
    return { keys, isBuild: false, isMinor: false };

  // A database's host that two servers share and a third does not is a setting, whatever its label says.
  const isEachOnesOwn = values.length === 2 || areUnshared(keys);
  const isLabelled = (role === 'identity' || subject === 'machine') && !texts.some((text) => amount.test(text));
  const namesMachine =
    texts.every((text) => machineName.test(text)) ||
    (isEachOnesOwn && (isLabelled || texts.every((text) => machineId.test(text))));
  const isUnseen =
    setting.label === undefined
      ? values.every((value) => isInComment(value) || (isToken(value) && isInOwnAttribute(value)))
      : !bindingHeader.test(label);
  const standsStill = isStored && values.every((value) => isToken(value) || isInComment(value));
  const isMinor =
    namesMachine || standsStill || (areUnshared(keys) && isUnseen) || values.every((value) => isAge(value, isStored));
  return { keys, isBuild: false, isMinor };
}

/** Whether there are three or more values and most servers agree on none. Some may share one by chance. */
export function areUnshared(keys: readonly string[]): boolean {
  return new Set(keys).size > 2 && largestGroup(keys, String).length * 2 <= keys.length;
}

/** Whether it is a run of random characters, or a part of one. A file's name with a hash in it is not. */
function isToken({ before, text, after }: PlacedValue): boolean {
  const word = (/[\w+/-]*$/.exec(before.slice(-near))?.[0] ?? '') + text + (/^[\w+/.-]*/.exec(after)?.[0] ?? '');
  if (/\s|\.[a-z]{2,5}$/.test(word)) return false;
  const isRandom = (run: string): boolean =>
    /^(?=.*\d)(?=.*[a-f])[\da-f]+$/.test(run) ||
    (/[a-z]/.test(run) && (run.match(/[A-Z]{2}|\d[a-zA-Z]/g) ?? []).length > 1);
  return (word.match(/[a-z\d]{8,}/gi) ?? []).some(isRandom);
}

function isInComment({ before }: PlacedValue): boolean {
  return before.lastIndexOf('<!--') > before.lastIndexOf('-->');
}

/** In an attribute, but not in a form's `value`, which the next server must accept. */
function isInOwnAttribute({ before }: PlacedValue): boolean {
  return before.lastIndexOf('<') > before.lastIndexOf('>') && !/\svalue=["']?[^\s"']*$/i.test(before.slice(-500));
}

/** In a script's or a style sheet's path. Its query picks no other file, and often holds the file's time on that server. */
function isInFilePath({ before, text, after }: PlacedValue): boolean {
  const start = before.slice(-500);
  if (/\?[^\s"'<>]*$/.test(start)) return false;
  if (/^[^\s"'<>?]*\.(?:[cm]?js|css|wasm)\b/.test((text + after).slice(0, 500))) return true;
  const tag = /<(script|link)\b[^<>]*\b(?:src|href|integrity)\s*=\s*["']?[^\s"'<>]*$/i.exec(start);
  return tag !== null && /^<script|stylesheet|preload/i.test(tag[0] + (/^[^>]*/.exec(after)?.[0] ?? ''));
}

function isInStyle({ before }: PlacedValue): boolean {
  const opened = before.lastIndexOf('<style');
  return opened > before.lastIndexOf('</style') && before.includes('>', opened);
}

/** The word that says what follows, spelt as a header's name would be. */
function labelOf(before: string): string {
  const start = before.slice(-near);
  // In an address, `?version=` is as often a file's time as a release.
  if (/[?&;]\w+=$/.test(start)) return '';
  const words = wordsOf(start.replace(/([a-z])([A-Z])/g, '$1-$2').toLowerCase());
  return words.findLast((word) => /[^.+%-]/.test(word) && !filler.test(word)) ?? '';
}

export function ownNamePattern(aliases: readonly string[]): RegExp {
  const names = aliases.toSorted((a, b) => b.length - a.length).map(escapePattern);
  return new RegExp(`(?<![a-z\\d])(?:${names.join('|')})(?![a-z\\d])`, 'gi');
}
