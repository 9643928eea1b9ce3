import { bareAddress } from '../../../src/http/addresses.js';
import { meaningOf } from '../../../src/http/header-meanings.js';
import { markChange, type MarkedText } from '../../../src/survey/compare/texts/words.js';
import { describeAffinity, describeFurtherAssets, describeStrays } from '../../../src/survey/describe-faults.js';
import { describeLimit, describeUnseen, type Reader } from '../../../src/survey/limits.js';
import type { TabSurvey } from '../../../src/survey/tab/tab-survey.js';
import type { Difference, Tally } from '../../../src/survey/types.js';
import { judge, type Judgement, type Tone } from '../../../src/survey/verdict.js';
import { groupBy } from '../../../src/text/collections.js';
import { listed } from '../../../src/text/words.js';
import { clockTime } from '../../ui/describe-finding.js';
import { t } from '../../ui/t.js';
import type { TabModel } from '../load-tab.js';
import { appearanceIn, shortNameIn } from '../parts/server-name.js';

/** What some of the servers have, at one place where the farm differs. */
export interface Variant extends MarkedText {
  servers: string;
}

export interface Remark {
  text: string;
  /** Present for a result that the user asked for, which gets a notice of its own. */
  tone?: Tone;
}

export type ListServers = Reader['list'];

/** Lists servers by their aliases. Beyond `most` of them, it counts the rest. */
export function popupReader(tab: TabModel, { url, signedIn }: TabSurvey, most = Infinity): Reader {
  const list: ListServers = (servers) => {
    const names = servers.map((server) => appearanceIn(tab, new URL(url), server).name);
    if (names.length <= most) return listed(names);
    const first = names.slice(0, most - 1).map((name) => shortNameIn(tab, name));
    return t('andMoreServers', first.join(', '), names.length - most + 1);
  };
  return { kind: 'popup', list, signedIn };
}

export function tallyText({
  statuses,
  errors,
  cached,
  medianMs,
  slowestMs,
  count,
  tried,
}: Tally & { tried?: number }): string {
  return [
    ...Object.entries(statuses).map(([status, count]) => `${status} ×${count}`),
    ...errors.map(({ cause, count }) => `${cause} ×${count}`),
    ...(cached > 0 ? [`${t('noteCached')} ×${cached}`] : []),
    ...(tried ? [t('triedInVain', tried)] : []),
    ...(count > 0 ? [t('surveyTimes', Math.round(medianMs), Math.round(slowestMs))] : []),
  ].join(' · ');
}

/** For each place that differs, its variants, the rarest first. A body has a place for each excerpt. */
export function placesOf({ values, excerpts = {} }: Difference, list: ListServers): Variant[][] {
  const quoted = Object.entries(excerpts);
  const count = Math.max(0, ...quoted.map(([, own]) => own.length));
  if (count === 0) return [variantsOf(Object.entries(values), t('missingHeader'), list, false)];
  return Array.from({ length: count }, (_, place) => {
    const texts = quoted.map(([server, own]): [string, string | null] => [server, own[place] || null]);
    return variantsOf(texts, t('nothingThere'), list, true);
  });
}

function variantsOf(texts: [string, string | null][], absent: string, list: ListServers, marks: boolean): Variant[] {
  const groups = [...groupBy(texts, ([, text]) => text)].sort(([, a], [, b]) => a.length - b.length);
  const marked = marks ? markChange(groups.map(([text]) => text ?? '')) : [];
  return groups.map(([text, own], index) => ({
    servers: list(own.map(([server]) => server)),
    ...((text !== null && marked[index]) || { before: text ?? absent, changed: '', after: '' }),
  }));
}

/** What a survey leads with. */
export interface Lead extends Judgement {
  /** The advice is to run the command. */
  needsCommand?: boolean;
}

/** A browser may open a second connection at the start, so one server need not have answered quite every request. */
const oneConnectionShare = 0.8;

/** The verdict, with the advice that only a browser's survey can need. */
export function leadOf(survey: TabSurvey, reader: Reader): Lead {
  const { problem, untrusted, multiplexed, servers, url } = survey;
  const lead = judge(survey, reader);
  const { verdict } = lead;
  if (problem !== undefined) return { ...lead, tone: 'bad', sentence: problem, advice: undefined };
  if (verdict.kind === 'unreachable' && untrusted) return { ...lead, advice: t('adviceUntrusted', new URL(url).host) };
  // The user's own page may be another than the one that was compared.
  if (verdict.kind === 'same' && survey.hasCookies && !survey.signedIn) return { ...lead, tone: 'plain' };
  const sawTooLittle =
    verdict.kind === 'partial' ||
    (verdict.kind === 'failing' && lead.also.length === 0) ||
    (verdict.kind === 'obstacle' && ['one-server', 'too-few-samples'].includes(verdict.limit.code));
  const isHeld = multiplexed && sawTooLittle && servers.some(({ share }) => share >= oneConnectionShare);
  return isHeld ? { ...lead, advice: t('adviceMultiplexed'), needsCommand: true } : lead;
}

/** What is worth knowing besides the lead. */
export function remarks(survey: TabSurvey, lead: Lead, reader: Reader): Remark[] {
  const { affinity, servers } = survey;
  const slow = servers.filter((server) => server.slow).map(({ name }) => name);
  const asides = [
    ...(slow.length > 0 ? [t('slowServers', reader.list(slow))] : []),
    ...lead.untold
      .filter(({ code }) => code === 'no-names')
      .map((limit) => describeLimit(limit, survey, reader).sentence),
  ].map((text) => ({ text }));
  if (!affinity || lead.verdict.kind === 'strayed') return asides;
  const text = [describeAffinity(affinity), ...describeStrays(affinity, reader)].join(' ');
  return [{ text, tone: affinity.strayed > 0 ? 'warn' : affinity.sent > 0 ? 'good' : 'plain' }, ...asides];
}

/** What the survey could not see, apart from what the lead and the remarks say. */
export function caveats(survey: TabSurvey, lead: Lead, reader: Reader): string[] {
  const { state, completed, requested, servers, problem } = survey;
  if (problem !== undefined) return [];
  const unconfirmed = servers.filter((server) => server.unconfirmed).map(({ name }) => name);
  return [
    ...(survey.heldBack ? [t('heldBack')] : []),
    ...(state === 'cancelled' && lead.verdict.kind !== 'stopped' ? [t('surveyStopped', completed, requested)] : []),
    ...lead.untold
      .filter(({ code }) => code !== 'no-names')
      .map((limit) => describeLimit(limit, survey, reader).sentence),
    ...(unconfirmed.length > 0 ? [t('surveyUnconfirmed', reader.list(unconfirmed))] : []),
    ...(survey.filesChecked ? [t('surveyComputedFiles')] : []),
    ...(servers.length > 1 ? [describeUnseen(survey)] : []),
  ];
}

/** What was surveyed, as whom, and when. */
export function surveyedText({ signedIn, takenAt, filesChecked }: TabSurvey, address: string): string {
  return [
    t(signedIn ? 'surveyedSignedIn' : 'surveyedAddress', address),
    ...(filesChecked ? [t('filesChecked', filesChecked)] : []),
    ...(takenAt === undefined ? [] : [t('surveyTakenAt', clockTime(takenAt))]),
  ].join(' ');
}

/** The copied report's lines about the survey. */
export function surveyLines(tab: TabModel): string[] {
  const { survey } = tab;
  if (!survey || survey.state === 'running') return [];
  const reader = popupReader(tab, survey);
  const { list } = reader;
  const lead = leadOf(survey, reader);
  return [
    surveyedText(survey, bareAddress(new URL(survey.url))),
    ...survey.servers.map((server) => `${list([server.name])}: ${tallyText(server)}`),
    ...(survey.unnamed ? [`${t('unnamed')}: ${tallyText(survey.unnamed)}`] : []),
    lead.sentence,
    ...(lead.advice === undefined || lead.needsCommand ? [] : [lead.advice]),
    ...lead.also.map(({ sentence }) => sentence),
    ...describeFurtherAssets(survey, reader),
    ...survey.differences.flatMap((difference) => differenceLines(difference, survey, list)),
    ...(survey.minor ? [t('minorFields', survey.minor.map(({ field }) => field).join(', '))] : []),
    ...remarks(survey, lead, reader).map(({ text }) => text),
    ...caveats(survey, lead, reader),
  ];
}

function differenceLines(difference: Difference, { signedIn }: TabSurvey, list: ListServers): string[] {
  const { field } = difference;
  // A signed-in response is about the user, in its headers too, and a report goes to others.
  const isPersonal = signedIn && field !== 'status' && field !== 'clock' && meaningOf(field).role !== 'build';
  const variants = placesOf(signedIn ? { ...difference, excerpts: undefined } : difference, list).flat();
  return variants.map(({ servers, before, changed, after }) => {
    // A header such as Location, or a link in an excerpt, can hold a query.
    const text = (before + changed + after).replace(/\?\S+/g, '');
    return `  ${field}, ${servers}: ${isPersonal && text !== t('missingHeader') ? t('leftOutOfReport') : text}`;
  });
}
