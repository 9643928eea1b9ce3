import type { Difference, LimitCode, SurveyReport, Tally } from '../../../src/survey/types.js';
import { t, type MessageKey } from '../../ui/t.js';
import type { TabModel } from '../model/load-tab.js';
import { appearanceIn } from '../model/server-appearance.js';
import { bareAddress } from '../parts/short-address.js';

export type NameOf = (server: string) => string;

const limitMessages: Record<LimitCode | 'body-undecoded', MessageKey> = {
  'body-undecoded': 'limitBodyVaries',
  'rate-limited': 'limitRateLimited',
  'no-names': 'limitNoNames',
  'one-server': 'limitOneServer',
  'all-cached': 'limitAllCached',
  'some-cached': 'limitSomeCached',
  'too-few-samples': 'limitTooFewSamples',
  redirected: 'limitRedirected',
  refused: 'limitRefused',
  'body-varies': 'limitBodyVaries',
  'body-capped': 'limitBodyCapped',
};

export function tallyText({ statuses, errors, cached, medianMs, slowestMs }: Tally): string {
  return [
    ...Object.entries(statuses).map(([status, count]) => `${status} ×${count}`),
    ...errors.map(({ cause, count }) => `${cause} ×${count}`),
    ...(cached > 0 ? [`${t('noteCached')} ×${cached}`] : []),
    t('surveyTimes', Math.round(medianMs), Math.round(slowestMs)),
  ].join(' · ');
}

/** The survey's result in one sentence, where it has one. */
export function verdictText({ differences, servers, limits }: SurveyReport, nameOf: NameOf): string | undefined {
  const odd = [...new Set(differences.flatMap((difference) => difference.odd))];
  if (odd.length > 0) return t('oddServers', odd.map(nameOf).join(', '));
  if (differences.length > 0) return t('serversDisagree');
  const wasCompared =
    servers.length > 1 && !limits.some(({ code }) => code === 'too-few-samples' || code === 'all-cached');
  return wasCompared ? t('noDifferences', servers.length) : undefined;
}

/** Each value with the servers that gave it, the rarest first. */
export function valuesOf({ values }: Difference, nameOf: NameOf): { value: string; servers: string }[] {
  const byValue = new Map<string | null, string[]>();
  for (const [server, value] of Object.entries(values)) byValue.set(value, [...(byValue.get(value) ?? []), server]);
  return [...byValue]
    .sort(([, a], [, b]) => a.length - b.length)
    .map(([value, servers]) => ({ value: value ?? t('missingHeader'), servers: servers.map(nameOf).join(', ') }));
}

/** What the survey could not see. */
export function caveats({ state, completed, requested, limits }: SurveyReport, nameOf: NameOf): string[] {
  return [
    ...(state === 'cancelled' ? [t('surveyStopped', completed, requested)] : []),
    ...(state === 'unreachable' ? [t('surveyUnreachable')] : []),
    ...limits.map(({ code, servers = [] }) => t(limitMessages[code], servers.map(nameOf).join(', '))),
    t('surveyIsASample'),
  ];
}

/** The copied report's lines about the survey. */
export function surveyLines(tab: TabModel): string[] {
  const { survey } = tab;
  if (!survey || survey.state === 'running') return [];
  const address = new URL(survey.url);
  const nameOf = (server: string): string => appearanceIn(tab, address, server).name;
  const verdict = verdictText(survey, nameOf);
  return [
    t('surveyedAddress', bareAddress(address)),
    ...survey.servers.map((server) => `${nameOf(server.name)}: ${tallyText(server)}`),
    ...(survey.unnamed ? [`${t('unnamed')}: ${tallyText(survey.unnamed)}`] : []),
    ...(verdict === undefined ? [] : [verdict]),
    ...survey.differences.flatMap((difference) =>
      // A header such as Location can hold a query.
      valuesOf(difference, nameOf).map(
        ({ value, servers }) => `  ${difference.field}, ${servers}: ${value.replace(/\?\S+/g, '')}`,
      ),
    ),
    ...caveats(survey, nameOf),
  ];
}
