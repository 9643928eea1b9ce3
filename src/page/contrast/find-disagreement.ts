import { isGatewayError, isNotFound } from '../../http/responses.js';
import { leadsToSignIn } from '../../http/sign-in.js';
import { isSteady, sumOf } from '../../text/collections.js';
import { compareNames } from '../../text/words.js';
import { trialsOfLikeRequests } from './like-requests.js';
import { type Link, type LinkedTrials, linkOf, trialsOfLinkedSteps } from './linked-steps.js';
import { trialsOfReplacedCookies } from './replaced-cookies.js';
import { isWrite, type Step } from './steps.js';
import { mayBeAboutUser, symptomOf } from './symptoms.js';
import { findPattern, minFailures, type Pattern, surprises, type Trial } from './trials.js';

/** The outcome of some requests follows the server, and neither time nor chance explains it. */
export interface Disagreement {
  /** Words choose this, and decide nothing else. */
  kind: 'disagreement' | 'lostSession';
  /** The server that stands apart from the others. It is empty where the farm's set-up is at fault, or it is unknown which side is. */
  blamed: string[];
  /** Where it went wrong and where it worked. With `link`, that depends on the step before, and a server can be in both. */
  failing: string[];
  working: string[];
  /** Present where a request fails just when its server is not that of the step before. */
  link?: Link['kind'] | 'session' | 'cookie';
  /** The only server on which it works took the write that came before. */
  write?: Step;
  /** Oldest first. */
  failures: Step[];
  /** Absent where every sign-in has been refused at once, so that nothing has worked yet. */
  success?: Step;
}

/** A pattern this unlikely needs no surprise. */
const sureBits = 8;

/**
 * The one rule. Trials are requests that could have gone either way. They make a finding if the servers explain every one
 * of them, and if they changed more often than an expiry or a deletion would have them.
 */
export function findDisagreements(steps: readonly Step[]): Disagreement[] {
  const linked = trialsOfLinkedSteps(steps);
  const byLikeness = trialsOfLikeRequests(steps).flatMap((trials) => {
    const ofSession = trials.filter(
      ({ before, failed, step }) => before !== undefined && (!failed || mayBeAboutUser(symptomOf(step))),
    );
    const plain = judge(steps, trials);
    const bySession = judge(steps, ofSession, 'session') ?? judgeWithForms(steps, ofSession, linked);
    if (!plain) return bySession ?? [];
    // Where both explain the trials, the plain one says more, unless it would blame a server that may be healthy.
    const isSafe = plain.blamed.every((server) => bySession?.blamed.includes(server) ?? !hasRival(ofSession, server));
    return isSafe ? plain : (bySession ?? { ...plain, blamed: [] });
  });
  const byLink = linked.flatMap(({ link, trials }) => judge(steps, trials, link) ?? []);
  const byCookie = trialsOfReplacedCookies(steps).flatMap((trials) => judge(steps, trials, 'cookie') ?? []);
  const rank = ({ kind, link, failures }: Disagreement): number =>
    (kind === 'lostSession' ? 1000 : 0) + (link ? 0 : 500) + failures.length;
  return [...byLikeness, ...byLink, ...byCookie].sort((a, b) => rank(b) - rank(a));
}

/** If the sessions that a server refuses all began on another, and no third has accepted one, that other may be at fault. */
function hasRival(trials: readonly Trial[], suspect: string): boolean {
  const failures = trials.filter(({ failed }) => failed);
  const rival = failures[0]?.before;
  if (rival === undefined || rival === suspect || !isSteady(failures, ({ before }) => before)) return false;
  return !trials.some(({ before, server, failed }) => !failed && before === rival && server !== rival);
}

/** A server that does not know a session turns its pages away, and also refuses its forms. */
function judgeWithForms(steps: readonly Step[], ofSession: Trial[], linked: LinkedTrials[]): Disagreement | undefined {
  if (!ofSession.some(({ failed }) => failed)) return undefined;
  const forms = linked.findLast(({ link }) => link === 'form')?.trials ?? [];
  const trials = [...ofSession, ...forms].sort((a, b) => a.step.time - b.step.time);
  return judge(steps, trials, 'session');
}

function judge(steps: readonly Step[], all: Trial[], link?: Disagreement['link']): Disagreement | undefined {
  if (all.filter(({ failed }) => failed).length < minFailures) return undefined;
  // A server that has only lately gone wrong worked before that.
  const first = all.findIndex(({ failed }) => failed);
  const lately = all.filter((trial, index) => index >= first || trial.server !== all[first]?.server);
  const trials = link === undefined ? lately.map((trial) => ({ ...trial, before: undefined })) : all;
  const pattern = findPattern(trials);
  const [failures, successes] = [trials.filter(({ failed }) => failed), trials.filter(({ failed }) => !failed)];
  const [failure, success] = [failures.at(-1), successes.at(-1)];
  if (!pattern || !failure || !(success ?? link === 'session') || !isProven(trials, failure.step, pattern))
    return undefined;
  // A page's pool and its API's pool never share a server, so there the step before says nothing.
  const isOnePool = trials.some(({ before }) => trials.some(({ server }) => server === before));
  if (link !== undefined && link !== 'session' && !isOnePool) return undefined;

  // Writes that all come from one page may be different operations that each land on their own server in turn.
  if (link === 'form' && isSteady(trials, ({ before }) => before) && sumOf(trials, ({ surprise }) => surprise) === 0)
    return undefined;

  const namesOf = (some: Trial[]): string[] => [...new Set(some.map(({ server }) => server))].sort(compareNames);
  const working = namesOf(successes);
  const maker = link === undefined && working.length === 1 && linkOf(steps, failure.step);
  return {
    kind: link === 'cookie' || isOfSession(steps, failure.step) ? 'lostSession' : 'disagreement',
    blamed: pattern.odd === undefined ? [] : [pattern.odd],
    failing: namesOf(failures),
    working,
    link,
    write: maker && maker.kind === 'write' && maker.server === working[0] ? maker.step : undefined,
    failures: failures.map(({ step }) => step),
    success: success?.step,
  };
}

function isProven(trials: readonly Trial[], { status = 0 }: Step, { bits, isSimple }: Pattern): boolean {
  const turns = trials.filter(({ failed }, index) => failed !== (trials[index - 1]?.failed ?? failed)).length;
  if (bits >= sureBits && turns >= 4) return true;
  // These say by themselves that they come and go with the load.
  if (status === 408 || status === 429 || isGatewayError(status)) return false;
  if (sumOf(trials, ({ surprise }) => surprise) < surprises.enough) return false;
  // A basket's cookie, or a message that waits for its page, is also changed by some answers and not by others.
  if (trials.every(({ failed, step }) => !failed || symptomOf(step) === undefined)) return bits >= 3;
  const goesBackAndForth = trials.some(({ surprise }) => surprise === surprises.rise);
  // Slips, expiries and deletions fall on any server, and among many servers some division into camps explains a few.
  if (!goesBackAndForth) return isSimple;
  // A flaky page or a limit on the rate also goes back and forth, so those take more to rule out chance.
  const mayBeFlaky = status >= 400 && status !== 401 && !isNotFound(status);
  return mayBeFlaky ? bits >= 3 : bits > 0;
}

function isOfSession(steps: readonly Step[], { status, to, query = '' }: Step): boolean {
  if (status === 401 || /[?&](?:sid|sess\w*)=/i.test(query) || (to !== undefined && leadsToSignIn(to))) return true;
  // Whatever the language, guests are sent to the front page or to where a write got a cookie.
  const setters = steps.filter(({ sets }) => sets);
  return setters.some((setter) => to === '/' || (isWrite(setter) && setter.path === to));
}
