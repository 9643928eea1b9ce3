import { isSuccess } from '../../http/responses.js';
import { groupBy } from '../../text/collections.js';
import { isFormPage, trialsOfForms } from './forms.js';
import { isPageOrCall, isWrite, kindOfPath, type Step } from './steps.js';
import { symptomOf } from './symptoms.js';
import { minFailures, surprises, type Trial } from './trials.js';

/** A token is used, and what a write made is fetched, about this soon. */
const followsMilliseconds = 60_000;

/** What a request builds on. `step` is absent for a form's page, of which only the server is kept. */
export interface Link {
  kind: 'token' | 'form' | 'write';
  server?: string;
  step?: Step;
}

/**
 * The step that a request builds on, which its own server has to know of.
 *
 *     token  POST /hub/negotiate → GET /hub?id=TOKEN    the last answer before that token first turned up
 *     form   GET /edit → POST /save                     the page that sent the write
 *     write  POST /upload → GET /files/17.png           the write just before that address first turned up
 */
export function linkOf(steps: readonly Step[], step: Step): Link | undefined {
  if (step.token === undefined && isWrite(step)) return { kind: 'form', server: step.pageServer };
  const isSame = (other: Step): boolean =>
    step.token === undefined ? other.address === step.address : other.token === step.token;
  const index = steps.findIndex(isSame);
  const since = (steps[index]?.time ?? 0) - followsMilliseconds;
  const earlier = steps.slice(0, index).filter((other) => other.time > since && isPageOrCall(other));
  if (step.token === undefined) {
    const write = earlier.findLast((other) => isWrite(other) && (other.status ?? 0) < 400);
    return write && { kind: 'write', server: write.server, step: write };
  }
  // Other calls may have come between the two, and the handshake is the one in the same folder.
  const folderOf = ({ path }: Step): string | undefined => path.split('/')[1];
  const given = earlier.filter((other) => other.token === undefined);
  const giver = given.findLast((other) => folderOf(other) === folderOf(step)) ?? earlier.at(-1);
  return giver && { kind: 'token', server: giver.server, step: giver };
}

export interface LinkedTrials {
  link: Link['kind'];
  trials: Trial[];
}

/** The trials for each symptom: the requests of the kinds that have shown it, each with the server of its step before. */
export function trialsOfLinkedSteps(steps: readonly Step[]): LinkedTrials[] {
  const failures = steps.filter(({ status = 0, isPutOff }) => status >= 300 && !isPutOff);
  const repeated = [...groupBy(failures, symptomOf)].filter(([, failed]) => failed.length >= minFailures);
  const kindOf = (step: Step): string =>
    `${step.method} ${kindOfPath(step.path)} ${step.source} ${isWrite(step) || step.token ? '' : step.queryWords}`;
  const byKind = groupBy(repeated.length > 0 ? steps : [], kindOf);
  return repeated.flatMap(([symptom, failed]) => {
    const kinds = [...groupBy(failed, kindOf).keys()].map((kind) => byKind.get(kind) ?? []);
    const like = new Set(kinds.flat());
    const found = new Set(kinds.filter((some) => some.some(({ status }) => isSuccess(status))).flat());
    // A record that a server lacks is a 404 or a redirect, and a file is a 404 or a 500.
    const [isError, mayBeMissing] = [/^[45]/.test(symptom), /^(?:3|404|410|500)/.test(symptom)];
    const linked = steps.flatMap((step) => {
      const isMeant = like.has(step) && [symptom, undefined].includes(symptomOf(step));
      const link = isMeant ? linkOf(steps, step) : undefined;
      if (link?.server === undefined || step.server === undefined) return [];
      const isTrial =
        link.kind === 'write' ? mayBeMissing && found.has(step) && !isRepeated(steps, link, step) : isError;
      return isTrial ? { step, link } : [];
    });
    return [...groupBy(linked, ({ link }) => link.kind)].flatMap(([link, some]): LinkedTrials[] => {
      if (link !== 'form') return [{ link, trials: some.map((one) => toTrial(one, some)) }];
      // Every form has a token, and people seldom send one form three times.
      const pools = [some.map(({ step }) => step), ...(failed.some(isFormPage) ? [steps.filter(isFormPage)] : [])];
      return pools.map((writes) => ({ link, trials: trialsOfForms(steps, writes, symptom) }));
    });
  });
}

interface LinkedStep {
  step: Step;
  link: Link;
}

/** A site seldom refuses what it has just handed out. */
function toTrial({ step, link }: LinkedStep, all: readonly LinkedStep[]): Trial {
  const earlier = all.filter((other) => other.link.step === link.step && other.step.time < step.time);
  const failures = earlier.filter((other) => symptomOf(other.step) !== undefined);
  const trial = { step, server: step.server ?? '', before: link.server, failed: symptomOf(step) !== undefined };
  if (trial.failed) return { ...trial, surprise: failures.length === 0 ? surprises.fall : 0 };
  // A script may ask for a job's result until it is ready, but a site seldom sends a person to a page that is not there yet.
  const tries = earlier.filter((other) => other.step.address === step.address);
  const turnsUp = step.type === 'main_frame' && tries.length >= 3 && tries.every((other) => failures.includes(other));
  return { ...trial, surprise: turnsUp ? surprises.rise : 0 };
}

/** Servers with their own databases give out the same ids, so a later write may have made the same record elsewhere. */
function isRepeated(steps: readonly Step[], { step: write }: Link, until: Step): boolean {
  return steps.some(
    ({ address, method, time }) =>
      address === write?.address && method === write.method && time > write.time && time < until.time,
  );
}
