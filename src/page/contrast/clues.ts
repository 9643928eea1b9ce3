import { leadsToSignIn } from '../../http/sign-in.js';
import type { PageEvidence } from '../findings/page-evidence.js';
import type { RequestToServer } from '../requests/request-log.js';
import { findWrongClocks } from './find-clock.js';
import { linkOf } from './linked-steps.js';
import { isPageOrCall, isWrite, type Step } from './steps.js';
import { isTurnedAway } from './symptoms.js';

/** A fact about one failed or refused request, true whatever the cause. */
export type Clue =
  /** The step that it may build on went to another server: a sign-in, a redirect to a provider, a form's page or a call. */
  | { kind: 'session' | 'provider' | 'form' | 'call'; server: string; before: string }
  | { kind: 'pin'; server: string }
  | { kind: 'copy'; by?: string; madeAt?: number; isBrowsers?: boolean }
  | { kind: 'clock'; server: string; ahead: number };

/** A call that follows another this soon may be the second of a pair. */
const pairMilliseconds = 10_000;

export function cluesOf({ health }: PageEvidence, { origin, server, request }: RequestToServer): Clue[] {
  const { cached, keptBy, madeAt, pinnedTo } = request;
  if (cached) return [{ kind: 'copy', by: keptBy?.by, madeAt, isBrowsers: !keptBy }];
  if (pinnedTo !== undefined) return [{ kind: 'pin', server: pinnedTo }];
  const all = health?.find((record) => record.origin === origin)?.steps ?? [];
  const index = all.findLastIndex(({ time, path }) => time <= request.time && path === request.path);
  const [steps, step] = [all.slice(0, index + 1), all[index]];
  if (server === undefined || step?.server !== server) return [];

  const [kind, before] = stepBefore(steps, step) ?? [];
  const clock = findWrongClocks(all, 1).find(({ name }) => name === server || name === before);
  return [
    ...(kind && before !== undefined && before !== server ? [{ kind, server, before }] : []),
    ...(clock ? [{ kind: 'clock' as const, server: clock.name, ahead: clock.ahead }] : []),
  ];
}

/** For a clue, a redirect also counts as a refusal if it leads to a sign-in, or if its address has worked before. */
export function isRefusal(steps: readonly Step[], step: Step): boolean {
  const { to, address } = step;
  if (isTurnedAway(step)) return true;
  if (to === undefined || isWrite(step)) return false;
  return leadsToSignIn(to) || steps.some((other) => other.address === address && other.status === 200);
}

function stepBefore(
  steps: Step[],
  step: Step,
): [kind: 'session' | 'provider' | 'form' | 'call', server?: string] | undefined {
  const earlier = steps.slice(0, -1).filter(isPageOrCall);
  const previous = earlier.at(-1);
  // The redirect left this host, and the user has now come back.
  const left = earlier.findLast(({ type }) => type === 'main_frame');
  if (step.type === 'main_frame' && left?.to?.startsWith('/') === false) return ['provider', left.server];
  const link = linkOf(steps, step);
  if (link?.kind === 'token' && step.type !== 'main_frame') return ['call', link.server];
  if (isRefusal(steps, step) && (!isWrite(step) || step.status === 401)) {
    const setters = earlier.filter(
      (other) => other.sets?.some((name) => !name.startsWith('-')) && !isRefusal(steps, other),
    );
    return ['session', (setters.findLast(isWrite) ?? setters.at(-1))?.server];
  }
  if (link?.kind === 'form') return ['form', link.server];
  const isPair =
    previous && isWrite(previous) && step.time - previous.time < pairMilliseconds && (step.status ?? 0) < 500;
  return isPair ? ['call', previous.server] : undefined;
}
