import { isRequest, type RecordedEvent, type Step } from './recording.js';

/** How often a fault shows before it should have been found. */
export const showings = 3;

/**
 * The steps in which the fault showed in the traffic, and not only on screen: a request got an error, or a GET was
 * redirected. A picture or a call that also fails in steps that go well, such as a missing avatar, does not count.
 */
export function stepsWithTrace(steps: Step[], events: RecordedEvent[]): Step[] {
  const refusals = events
    .filter(isRequest)
    .map(({ details }) => ({ ...details, step: steps.findLast(({ time }) => time <= details.timeStamp) }))
    .filter(({ statusCode, method, fromCache }) => !fromCache && statusCode >= (method === 'GET' ? 300 : 400))
    .filter(({ statusCode }) => statusCode !== 304);
  const pathOf = ({ url }) => new URL(url).pathname;
  const usual = new Set(refusals.filter(({ step }) => !step?.showedFault).map(pathOf));
  const traces = refusals.filter((refusal) => refusal.type === 'main_frame' || !usual.has(pathOf(refusal)));
  return steps.filter((step) => step.showedFault && traces.some((trace) => trace.step === step));
}

/** A delay and a clock are in every answer of their server. */
export const alwaysLeavesTrace = (fault?: string) => fault === 'delay' || fault === 'clock';
