import { webUrl } from '../../../src/sites/addresses.js';
import { findVerdict, type Verdict } from '../../../src/survey/find-verdict.js';
import type { Affinity, Limit, LimitCode } from '../../../src/survey/types.js';
import type { TabSurvey } from '../../../src/tab-survey/tab-survey.js';
import { t, type MessageKey } from '../../ui/t.js';
import { shortAddress } from '../parts/short-address.js';

/** Lists servers as the user knows them. */
export type ListServers = (servers: readonly string[]) => string;

/** What a survey leads with. */
export interface Lead {
  tone: 'good' | 'warn' | 'bad' | 'plain';
  sentence: string;
  /** What it means, or what to do next. */
  advice?: string;
  /** The limit that the sentence has already told of. */
  limit?: Limit;
  /** How the survey was turned away, if the sentence is about something else, such as a difference in the refusals. */
  refusal?: string;
  /** The advice is to run the command. */
  needsCommand?: boolean;
}

const limitMessages: Record<Exclude<LimitCode, 'redirected' | 'refused'>, MessageKey> = {
  'rate-limited': 'limitRateLimited',
  'no-names': 'limitNoNames',
  'one-server': 'limitOneServer',
  'all-cached': 'limitAllCached',
  'some-cached': 'limitSomeCached',
  'too-few-samples': 'limitTooFewSamples',
  'body-varies': 'limitBodyVaries',
  'body-capped': 'limitBodyCapped',
  // Only the command can meet it, since a browser asks for no encoding that it cannot undo.
  'body-undecoded': 'limitBodyVaries',
};

const limitAdvice: Partial<Record<LimitCode, MessageKey>> = {
  'rate-limited': 'adviceRateLimited',
  'no-names': 'adviceNoNames',
  'one-server': 'adviceOneServer',
  'all-cached': 'adviceCached',
  'some-cached': 'adviceCached',
  'too-few-samples': 'adviceTooFewSamples',
  'body-varies': 'adviceBodyVaries',
  'body-capped': 'adviceBodyCapped',
};

/** A browser may open a second connection at the start, so one server need not have answered quite every request. */
const oneConnectionShare = 0.8;

export function describeVerdict(survey: TabSurvey, list: ListServers): Lead {
  if (survey.problem !== undefined) return { tone: 'bad', sentence: survey.problem };
  const verdict = findVerdict(survey);
  const lead = leadOf(verdict, survey, list);
  const refusal = survey.limits.find((limit) => isRefusal(limit) && limit !== lead.limit);
  if (refusal) return { ...lead, refusal: limitText(refusal, survey, list) };

  const sawTooLittle = verdict.kind === 'failing' || /^(?:one-server|too-few-samples)$/.test(lead.limit?.code ?? '');
  const isHeld = survey.multiplexed && sawTooLittle && survey.servers.some(({ share }) => share >= oneConnectionShare);
  return isHeld ? { ...lead, advice: t('adviceMultiplexed'), needsCommand: true } : lead;
}

function leadOf(verdict: Verdict, survey: TabSurvey, list: ListServers): Lead {
  switch (verdict.kind) {
    case 'running':
    case 'stopped':
      return { tone: 'plain', sentence: t('surveyStopped', survey.completed, survey.requested) };
    case 'unreachable':
      return { tone: 'bad', sentence: t('surveyUnreachable'), advice: unreachableAdvice(survey) };
    case 'session':
      return { tone: 'warn', sentence: t('sessionKnownTo', list(verdict.servers)), advice: t('adviceSession') };
    case 'lacking':
      return { tone: 'warn', sentence: t(survey.isOfPage ? 'pageLacking' : 'fileLacking', list(verdict.servers)) };
    case 'odd':
      return { tone: 'warn', sentence: t('oddServers', list(verdict.servers)) };
    case 'disagree':
      return { tone: 'warn', sentence: t('serversDisagree') };
    case 'failing': {
      const key = verdict.servers.length > 0 ? 'requestsFailedOn' : 'requestsFailed';
      return { tone: 'bad', sentence: t(key, verdict.failures, survey.completed, list(verdict.servers)) };
    }
    case 'strayed':
      return { tone: 'warn', sentence: affinityText(verdict.affinity), advice: straysText(verdict.affinity, list) };
    case 'obstacle': {
      const { limit } = verdict;
      return { tone: 'plain', sentence: limitText(limit, survey, list), advice: obstacleAdvice(limit, survey), limit };
    }
    case 'same':
      return survey.signInForm
        ? { tone: 'plain', sentence: t('sameSignInForm', verdict.servers.length) }
        : { tone: 'good', sentence: t('noDifferences', verdict.servers.length) };
  }
}

export function limitText(limit: Limit, { url }: TabSurvey, list: ListServers): string {
  const { code, cause, status = '', detail, servers = [] } = limit;
  if (code !== 'redirected' && code !== 'refused') {
    const isGeneral = code === 'too-few-samples' && servers.length === 0;
    return t(isGeneral ? 'limitTooFewAtAll' : limitMessages[code], list(servers));
  }
  if (cause === 'challenge') return detail ? t('limitChallengeBy', detail) : t('limitChallenge');
  if (cause === 'credentials') return t('limitCredentials', [status, detail].filter(Boolean).join(', '));
  if (cause === 'not-found') return t('limitNotFound', status);
  if (code === 'refused') return t('limitRefused', status);
  const target = webUrl(detail ?? '');
  return target ? t('limitRedirectedTo', shortAddress(target, new URL(url))) : t('limitRedirected');
}

export function isRefusal({ code }: Limit): boolean {
  return code === 'redirected' || code === 'refused';
}

function obstacleAdvice(limit: Limit, survey: TabSurvey): string | undefined {
  const { code, cause } = limit;
  if (cause === 'challenge') return t('adviceChallenge');
  // Until then, the button that surveys signed in is the advice.
  if (isRefusal(limit)) {
    if (!survey.signedIn || cause === 'not-found') return undefined;
    return t(cause === 'credentials' ? 'adviceCredentials' : 'adviceSignedIn');
  }
  if (code === 'one-server' && survey.signedIn) return t('adviceOneServerSignedIn');
  if (code === 'no-names' && survey.candidates) return undefined;
  const key = limitAdvice[code];
  return key && t(key);
}

function unreachableAdvice({ untrusted, url }: TabSurvey): string {
  return t(untrusted ? 'adviceUntrusted' : 'adviceUnreachable', new URL(url).host);
}

export function affinityText({ cookie, sent, strayed }: Affinity): string {
  if (cookie === null) return t('affinityUntested');
  if (sent === 0) return t('affinityUnanswered', cookie);
  return strayed > 0 ? t('affinityStrayed', cookie, sent, strayed) : t('affinityHeld', cookie, sent);
}

export function straysText({ strays }: Affinity, list: ListServers): string {
  return strays.map(({ from, to, count }) => `${list([from])} → ${list([to])} ×${count}`).join(' · ');
}
