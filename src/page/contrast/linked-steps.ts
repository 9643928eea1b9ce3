import { isSuccess } from '../../http/responses.js';
import { groupBy } from '../../text/collections.js';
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

/** The trials for each symptom: the requests of the kinds that have shown it, each with the server of its step before. */
export function trialsOfLinkedSteps(steps: readonly Step[]): { link: Link['kind']; trials: Trial[] }[] {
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
    return [...groupBy(linked, ({ link }) => link.kind)].map(([link, some]) => ({
      link,
      trials: some.map(({ step, link: { server: before, step: cause } }, index): Trial => {
        const failed = symptomOf(step) === symptom;
        const isFirst =
          link === 'form'
            ? !isSentAgain(steps, some[index - 1]?.step, step)
            : some.find((other) => other.link.step === cause && symptomOf(other.step))?.step === step;
        const earlier = some.slice(0, index).map((other) => other.step);
        const rise = turnsUp(earlier, step) ? surprises.rise : 0;
        const surprise = failed ? surpriseOf(link, step.status ?? 0, isFirst) : rise;
        return { step, server: step.server ?? '', before, failed, surprise };
      }),
    }));
  });
}

/**
 * A page that was missing three times is there after all. A script may ask for a job's result until it is ready, but a
 * site seldom sends a person to a page that is not there yet.
 */
function turnsUp(earlier: readonly Step[], step: Step): boolean {
  const tries = earlier.filter(({ address }) => address === step.address);
  return step.type === 'main_frame' && !isWrite(step) && tries.length >= 3 && tries.every(symptomOf);
}

/** Someone who has mistyped a password tries again on the page that says so. */
function isSentAgain(steps: readonly Step[], previous: Step | undefined, form: Step): boolean {
  if (!previous || symptomOf(previous) === undefined) return false;
  return !steps.some(({ type, time }) => type === 'main_frame' && time > previous.time && time < form.time);
}

/** Servers with their own databases give out the same ids, so a later write may have made the same record elsewhere. */
function isRepeated(steps: readonly Step[], { step: write }: Link, until: Step): boolean {
  return steps.some(
    ({ address, method, time }) =>
      address === write?.address && method === write.method && time > write.time && time < until.time,
  );
}

/** A 400 or a 422 to a form is as a rule the user's mistake. A site seldom refuses what it has just handed out. */
function surpriseOf(link: Link['kind'], status: number, isFirstOfLink: boolean): number {
  if (link === 'form')
    return status === 500 || status === 419 ? surprises.rise : status === 403 && isFirstOfLink ? surprises.fall : 0;
  return isFirstOfLink ? surprises.fall : 0;
}
