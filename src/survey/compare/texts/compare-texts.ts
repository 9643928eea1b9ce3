import { groupBy, isSteady, largestGroup } from '../../../text/collections.js';
import { chanceOfSteadiness, countCoins, followsTime } from './chance.js';
import { countWords } from './count-words.js';
import { findPlaces, type Place } from './places.js';
import { fieldAt, type Quotes, quoteFindings, toRuns } from './quote-places.js';
import { areUnshared, type TextFinding, ownNamePattern, type Setting, weighValues } from './weigh-values.js';
import { isOneWord, wordsOf } from './words.js';

/** One server's samples of a body or a header. */
export interface ServerTexts {
  /** The ways in which it may print its own name. */
  aliases: readonly string[];
  samples: readonly { text: string; startedAt: number; endedAt: number }[];
}

export interface Split extends Quotes {
  /** For each server. Two that are equal agree. */
  keys: string[];
}

export interface Comparison extends Split {
  /** By the values that make no difference to a visitor. */
  minor: Split;
  /** More samples would settle whether something is luck. */
  isUnsure?: boolean;
  /**
   * Why agreement proves little: something differs that luck could explain, nothing was steady enough to compare, or
   * too much varies to go through it all.
   */
  caveat?: 'luck' | 'varies' | 'partial';
}

/** Below this chance of luck, the survey stops asking. */
export const sureChance = 0.001;
/** Above this, it does not report, even where it may not ask again. */
const likelyChance = 0.05;
const surroundings = 20_000;

/**
 * Leaves out what varies between one server's own samples, and its own name. What remains is a difference or a minor
 * one, unless luck could explain it. `areCut` is that the texts are only the start of something longer.
 */
export function compareTexts(servers: readonly ServerTexts[], setting: Setting, areCut = false): Comparison {
  const timed = servers.map(({ samples }) => samples);
  let counted = 0;
  const samplesOf = timed.map((samples) => samples.map(() => counted++));
  const firsts = samplesOf.map(([first = 0]) => first);
  const ownNames = servers.map(({ aliases }) => ownNamePattern(aliases));
  const wholes = timed.flat().map(({ text }) => text);

  const { places, sharesWords } = findPlaces(wholes, samplesOf, areCut);
  const varying = places.filter(({ steadyOn }) => steadyOn < servers.length);
  const isSingleValue = ({ steadyOn, texts }: Place): boolean =>
    steadyOn === servers.length || (steadyOn > 0 && texts.every(isOneWord));
  const loose = places.filter((place) => !isSingleValue(place));
  const counts = countWords(
    loose.map(({ texts }) => texts),
    samplesOf,
  );

  function weigh(samples: string[][], place?: Place): TextFinding {
    const texts = samples.map(([first = '']) => first);
    const values = ownNames.map((ownName, server) => {
      const whole = (place && wholes[firsts[server] ?? 0]) ?? '';
      const [text, start] = [texts[server] ?? '', place?.starts[server] ?? 0];
      const before = whole.slice(Math.max(0, start - surroundings), start);
      return { text, ownName, before, after: whole.slice(start + text.length, start + text.length + 500) };
    });
    const field = place && fieldAt(wholes[firsts[0] ?? 0] ?? '', place.starts[0] ?? 0);
    const finding = { ...weighValues(values, setting), texts, samples, place, field };
    // Pages that have nothing in common are more than a value.
    if (!sharesWords && setting.label === undefined) finding.isMinor = false;
    return samples.every((own) => isSteady(own, String)) ? finding : weighUnsteady(finding);
  }
  const inPlaces = places.filter(isSingleValue).map((place) =>
    weigh(
      samplesOf.map((own) => own.map((sample) => place.texts[sample] ?? '')),
      place,
    ),
  );
  const inWords = (counts?.surpluses ?? []).map(({ words, mayMove }) => {
    const finding = weigh(samplesOf.map((own, server) => own.map(() => words[server]?.join(' ') ?? '')));
    return mayMove ? { ...finding, isMinor: true } : finding;
  });
  const findings = [...withSetsAsMinor(inPlaces, places), ...inWords].filter(({ keys }) => !isSteady(keys, String));

  const tries = 1 + 5 * (findings.length > 0 ? countCoins(varying, counts?.unsteady.values() ?? []) : 0);
  const judged = findings.map((finding) => {
    const isEverywhereSteady = finding.samples.every((own) => isSteady(own, String));
    const luck =
      isEverywhereSteady && followsTime(timed, finding.keys) ? 1 : chanceOfSteadiness(finding.samples) * tries;
    // Nothing picks a script or a version at random, and neither does a page in which nothing was seen to vary.
    const needsNoProof =
      (finding.isBuild && finding.place !== undefined && !setting.isCode) ||
      (varying.length === 0 && !followsTime(timed, finding.keys));
    const holds = isEverywhereSteady ? needsNoProof || luck <= likelyChance : luck <= sureChance;
    const isOpen = !finding.isMinor && luck > sureChance && (isEverywhereSteady || luck <= likelyChance);
    return { finding, holds, isOpen, isEverywhereSteady };
  });

  const splitBy = (isMinor: boolean): Split => {
    const chosen = judged.flatMap(({ finding, holds }) => (holds && finding.isMinor === isMinor ? finding : []));
    const keys = servers.map((_, server) => chosen.map(({ keys }) => keys.indexOf(keys[server] ?? '')).join());
    return { keys, ...quoteFindings(chosen, { places, loose, firsts, unsteady: counts?.unsteady }) };
  };
  const result = { ...splitBy(false), minor: splitBy(true), isUnsure: judged.some(({ isOpen }) => isOpen) };
  if (result.quotes.length > 0) return result;
  if (judged.some(({ isOpen, isEverywhereSteady }) => isOpen && isEverywhereSteady))
    return { ...result, caveat: 'luck' };
  if (varying.length > 0 && !sharesWords && !counts?.hasSteady) return { ...result, caveat: 'varies' };
  return counts ? result : { ...result, caveat: 'partial' };
}

/**
 * A value that moves on some servers and stands still on others is usually a counter or a gauge. It is a difference in
 * a script or a version, where most servers stand on one value and some on another, and where the servers that moved
 * went once from one such value to another, as during a deploy.
 */
function weighUnsteady(finding: TextFinding): TextFinding {
  const { samples, isBuild } = finding;
  const kinds = samples.map((own) => [...new Set(own)]);
  const standing = kinds.flatMap((own) => (own.length === 1 ? own : []));
  const changedOnce = samples.every(
    (own) =>
      own.every((text) => standing.includes(text)) &&
      own.filter((text, at) => text !== (own[at - 1] ?? text)).length < 2,
  );
  const usual = largestGroup(standing, String);
  const isOutvoted =
    usual.length * 2 > samples.length &&
    usual.length < standing.length &&
    kinds.every((own) => own.some((text) => standing.includes(text)));
  const keys = kinds.map((own) =>
    isOutvoted && own.length > 1 && !isBuild ? String(usual[0]) : own.toSorted().join(),
  );
  return {
    ...finding,
    keys,
    texts: kinds.map((own) => own.find((text) => text !== usual[0]) ?? own[0] ?? ''),
    isMinor: finding.isMinor || !((isBuild && groupBy(kinds.flat(), String).size <= 3) || changedOnce || isOutvoted),
  };
}

/** Each process may list the members of a set in an order of its own, in which two then share a place by chance. */
function withSetsAsMinor(findings: readonly TextFinding[], places: readonly Place[]): TextFinding[] {
  const findingAt = new Map(findings.map((finding) => [finding.place, finding]));
  const isNext = (place: Place): boolean => /^[^<>]{0,40}$/.test(place.before);
  return toRuns(new Set(findings.flatMap(({ place }) => place ?? [])), places, isNext).flatMap((run) => {
    const members = run.flatMap((place) => findingAt.get(place) ?? []);
    const lists = (members[0]?.texts ?? []).map((_, server) =>
      members.flatMap(({ texts }) => wordsOf(texts[server] ?? '')),
    );
    const isSet = areUnshared(lists.map(String)) && isSteady(lists, (words) => words.toSorted().join());
    return isSet ? members.map((member) => ({ ...member, isMinor: true })) : members;
  });
}
