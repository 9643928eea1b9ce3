import type { Profile } from './profile-servers.js';
import { spansTick, type Sample } from './sample.js';
import type { Limit, LimitCode, SurveyReport } from './types.js';

/** What kept the survey from seeing or comparing everything, the most serious first. */
export function findLimits(report: SurveyReport, samples: readonly Sample[], profiles: readonly Profile[]): Limit[] {
  const responses = samples.filter(({ status }) => status !== undefined && status !== 429);
  const all = (test: (response: Sample) => boolean): boolean => responses.length > 0 && responses.every(test);
  const allCached = all(({ replayed }) => replayed);
  const compares = profiles.length > 1;
  // More requests would not help where a cache answers them.
  const cacheAnswers = allCached || (report.servers.length === 1 && responses.some(({ replayed }) => replayed));
  const thin = cacheAnswers ? [] : thinlySampled(report, profiles);
  const textLost = profiles.some(({ body }) => body && body.text === undefined);

  const applies: [LimitCode, boolean][] = [
    ['rate-limited', report.state === 'rate-limited'],
    ['no-names', all(({ server }) => server === undefined)],
    ['all-cached', allCached],
    ['some-cached', !allCached && responses.some(({ replayed }) => replayed)],
    ['one-server', report.servers.length === 1],
    ['too-few-samples', thin.length > 0],
    ['redirected', all(({ status = 0 }) => status >= 300 && status < 400)],
    ['refused', all(({ status = 0 }) => status >= 400 && status < 500)],
    ['body-varies', compares && profiles.some(({ body }) => !body)],
    ['body-capped', textLost || responses.some(({ body }) => body?.capped)],
  ];
  return applies
    .filter(([, holds]) => holds)
    .map(([code]) => (code === 'too-few-samples' ? { code, servers: thin } : { code }));
}

function thinlySampled({ servers }: SurveyReport, profiles: readonly Profile[]): string[] {
  const names = servers.map(({ name }) => name);
  const tooBrief = profiles.length > 1 && !profiles.some(({ samples }) => spansTick(samples));
  return tooBrief ? names : names.filter((name) => !profiles.some((profile) => profile.name === name));
}
