import { meaningOf } from '../../../http/header-meanings.js';
import { largestGroup } from '../../../text/collections.js';
import { areClose, type Moment, readMoment } from './moments.js';
import type { Place } from './places.js';
import { isOneWord, wordsOf } from './words.js';

/** What one server always has at a place, with the text around it. */
export interface PlacedValue {
  text: string;
  before: string;
  after: string;
  /** Matches the server's own names. */
  ownName: RegExp;
}

export interface Weighed {
  /** For each server. Two that are equal agree. */
  keys: string[];
  /** Each server has its own. It is listed, and is no fault. */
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
}

/** What the whole text is. */
export interface Setting {
  /** A header's name. */
  label?: string;
  /** A script or a style sheet. */
  isCode?: boolean;
}

const near = 40;
const maxValueLength = 200;
const version = /^v\d+(?:\.|$)|(?<![\d.])\d{1,4}\.\d{1,3}\.\d+(?!\.?\d)/;
const filler = /^(?:by|is|on|at|of|in|id|content|value|span|div|td|th|dd|dt|b|strong|code|quot|nbsp)$/;
const machineId =
  /^(?:[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}|(?:web|www|app|node|srv|server|host|ip|pod|vm)[a-z]*[-_]?\d[\w.-]*)$/i;

/** Says which servers agree at one place, apart from their own names, and how much it matters that others don't. */
export function weighValues(values: readonly PlacedValue[], setting: Setting): Weighed {
  const texts = values.map(({ text }) => text);
  const { label = labelOf(values[0]?.before ?? ''), isCode = false } = setting;
  const { role, subject, happensInTurn } = meaningOf(label);
  // A server called `2` does not explain away a version 2, since hiding that makes no more servers agree.
  const keys = [
    values.map(({ text, ownName }) => text.replace(ownName, '\0')),
    values.map(({ text, before, after, ownName }) =>
      (before.slice(-near) + text + after.slice(0, near)).replace(ownName, '\0'),
    ),
  ].reduce((best, other) => (new Set(other).size < new Set(best).size ? other : best), texts);

  if (values.some(isInFilePath)) return { keys, isMinor: false, isBuild: true };
  const moments = values.flatMap(
    ({ before, text, after }) => readMoment(before.slice(-near), text, after.slice(0, near)) ?? [],
  );
  if (moments.length === values.length) return weighMoments(moments, role === 'build', happensInTurn);

  const isVersion = role === 'build' || texts.every((text) => isOneWord(text) && version.test(text));
  const areValues = texts.every((text) => text.length <= maxValueLength && !/[<>]/.test(text));
  // Of two servers, each has its own whenever they differ. Only what names a machine can then pass.
  const namesMachine = role === 'identity' || subject === 'machine' || texts.every((text) => machineId.test(text));
  const isOwn = values.length === 2 ? namesMachine : areUnshared(keys);
  const isBuild = isCode || isVersion || (isOwn && values.some(isInStyle));
  return { keys, isBuild, isMinor: isOwn && areValues && !isBuild };
}

/** Whether there are three or more values and most servers agree on none. Some may share one by chance. */
export function areUnshared(keys: readonly string[]): boolean {
  return new Set(keys).size > 2 && largestGroup(keys, String).length * 2 <= keys.length;
}

/** Servers that start or are deployed together share a second by chance, so times that lie close are each one's own too. */
function weighMoments(moments: readonly Moment[], isBuild: boolean, happensInTurn = false): Weighed {
  const keys = moments.map(({ ms, rest }) => `${ms} ${rest}`);
  const rough = moments.map((moment) => String(moments.findIndex((other) => areClose(moment, other))));
  const areAllClose = new Set(rough).size === 1;
  if (areUnshared(keys) || (areAllClose && happensInTurn)) return { keys, isMinor: true, isBuild };
  if (isBuild) return { keys, isMinor: false, isBuild };
  // Two times without seconds may as well be opening hours.
  const isMinor = areAllClose || (keys.length === 2 && moments.every(({ hasSeconds }) => hasSeconds));
  return { keys: isMinor ? keys : rough, isMinor, isBuild };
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

export function escapePattern(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
}
