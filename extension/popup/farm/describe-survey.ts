import { roleOf } from '../../../src/survey/header-roles.js';
import type { Difference, Tally } from '../../../src/survey/types.js';
import { markChange, type MarkedText } from '../../../src/tab-survey/mark-change.js';
import type { TabSurvey } from '../../../src/tab-survey/tab-survey.js';
import { t } from '../../ui/t.js';
import type { TabModel } from '../model/load-tab.js';
import { appearanceIn } from '../model/server-appearance.js';
import { bareAddress } from '../parts/short-address.js';
import {
  affinityText,
  describeVerdict,
  isRefusal,
  limitText,
  straysText,
  type Lead,
  type ListServers,
} from './describe-verdict.js';

/** What some of the servers have, at one place where the farm differs. */
export interface Variant extends MarkedText {
  servers: string;
}

export interface Remark {
  text: string;
  /** Present for a result that the user asked for, which gets a notice of its own. */
  tone?: Lead['tone'];
}

/** Beyond `most` servers, the list counts the rest. */
export function serverLister(tab: TabModel, { url }: TabSurvey, most = Infinity): ListServers {
  return (servers) => {
    const names = servers.map((server) => appearanceIn(tab, new URL(url), server).name);
    if (names.length <= most) return names.join(', ');
    return t('andMoreServers', names.slice(0, most - 1).join(', '), names.length - most + 1);
  };
}

export function tallyText({ statuses, errors, cached, medianMs, slowestMs }: Tally): string {
  return [
    ...Object.entries(statuses).map(([status, count]) => `${status} ×${count}`),
    ...errors.map(({ cause, count }) => `${cause} ×${count}`),
    ...(cached > 0 ? [`${t('noteCached')} ×${cached}`] : []),
    t('surveyTimes', Math.round(medianMs), Math.round(slowestMs)),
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
  const byText = new Map<string | null, string[]>();
  for (const [server, text] of texts) byText.set(text, [...(byText.get(text) ?? []), server]);
  const groups = [...byText].sort(([, a], [, b]) => a.length - b.length);
  const marked = marks ? markChange(groups.map(([text]) => text ?? '')) : [];
  return groups.map(([text, servers], index) => ({
    servers: list(servers),
    ...((text !== null && marked[index]) || { before: text ?? absent, changed: '', after: '' }),
  }));
}

/** What is worth knowing besides the lead. */
export function remarks(survey: TabSurvey, lead: Lead, list: ListServers): Remark[] {
  const { affinity, servers, groupedBy, groupingCookie = '' } = survey;
  const slow = servers.filter((server) => server.slow).map(({ name }) => name);
  const asides = [
    ...(affinity?.unanswered && affinity.sent > 0 ? [t('affinityUncounted', affinity.unanswered)] : []),
    ...(slow.length > 0 ? [t('slowServers', list(slow))] : []),
    ...(groupedBy === 'address' ? [t('groupedByAddress')] : []),
    ...(groupedBy === 'cookie' ? [t('groupedByCookie', groupingCookie)] : []),
  ].map((text) => ({ text }));
  if (!affinity || affinityText(affinity) === lead.sentence) return asides;

  const text = `${affinityText(affinity)} ${straysText(affinity, list)}`.trim();
  return [{ text, tone: affinity.strayed > 0 ? 'warn' : affinity.sent > 0 ? 'good' : 'plain' }, ...asides];
}

/** What the survey could not see, apart from what the lead and the remarks say. */
export function caveats(survey: TabSurvey, lead: Lead, list: ListServers): string[] {
  const { state, completed, requested, limits, servers, problem } = survey;
  if (problem !== undefined) return [];
  const unconfirmed = servers.filter((server) => server.unconfirmed).map(({ name }) => name);
  const untold = limits.filter(
    (limit) => limit !== lead.limit && !isRefusal(limit) && (limit.code !== 'no-names' || servers.length === 0),
  );
  return [
    ...(state === 'cancelled' ? [t('surveyStopped', completed, requested)] : []),
    ...untold.map((limit) => limitText(limit, survey, list)),
    ...(unconfirmed.length > 0 ? [t('surveyUnconfirmed', list(unconfirmed))] : []),
    ...(servers.length > 1 ? [t('surveyIsASample')] : []),
  ].filter((sentence) => sentence !== lead.sentence);
}

export function surveyedText({ signedIn }: TabSurvey, address: string): string {
  return t(signedIn ? 'surveyedSignedIn' : 'surveyedAddress', address);
}

/** The copied report's lines about the survey. */
export function surveyLines(tab: TabModel): string[] {
  const { survey } = tab;
  if (!survey || survey.state === 'running') return [];
  const list = serverLister(tab, survey);
  const lead = describeVerdict(survey, list);
  return [
    surveyedText(survey, bareAddress(new URL(survey.url))),
    ...survey.servers.map((server) => `${list([server.name])}: ${tallyText(server)}`),
    ...(survey.unnamed ? [`${t('unnamed')}: ${tallyText(survey.unnamed)}`] : []),
    lead.sentence,
    ...(lead.advice === undefined || lead.needsCommand ? [] : [lead.advice]),
    ...(lead.refusal === undefined ? [] : [lead.refusal]),
    ...survey.differences.flatMap((difference) => differenceLines(difference, survey, list)),
    ...remarks(survey, lead, list).map(({ text }) => text),
    ...caveats(survey, lead, list),
  ];
}

function differenceLines(difference: Difference, { signedIn }: TabSurvey, list: ListServers): string[] {
  const { field } = difference;
  // A signed-in response is about the user, in its headers too, and a report goes to others.
  const isPersonal = signedIn && field !== 'status' && field !== 'clock' && roleOf(field) !== 'build';
  const variants = placesOf(signedIn ? { ...difference, excerpts: undefined } : difference, list).flat();
  return variants.map(({ servers, before, changed, after }) => {
    // A header such as Location, or a link in an excerpt, can hold a query.
    const text = (before + changed + after).replace(/\?\S+/g, '');
    return `  ${field}, ${servers}: ${isPersonal && text !== t('missingHeader') ? t('leftOutOfReport') : text}`;
  });
}
