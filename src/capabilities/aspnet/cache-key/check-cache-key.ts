import type { StepBudget } from '../../../regex/syntax.js';
import { InputError, orInputError } from '../../../text/input-error.js';
import { printable } from '../../../text/printable.js';
import type { RequestHeaders } from '../../provider.js';
import { sharedLength } from '../browser-files/arrange-files.js';
import { Evaluation } from '../evaluation.js';
import { aspNetLimits } from '../loader.js';
import { commonAgents } from './common-agents.js';

/** A common browser that shares an agent's cache key, yet gets another answer. */
export interface CacheKeyClash {
  /** Such as `Edge 140`. */
  name: string;
  userAgent: string;
  /** The capabilities that differ, then `matched ids`, `adapters` and `markup writer` where those do. */
  differences: string[];
  /** The shortest `userAgentCacheKeyLength` that parts the two. */
  partingLength: number;
}

export interface CacheKeyCheck {
  /** The `userAgentCacheKeyLength` in force. */
  length: number;
  /** The gravest first. */
  clashes: CacheKeyClash[];
  /** The shortest length that ends all these clashes: `length` where there are none. */
  partingLength: number;
  /** Browsers that share the key, but whose detection failed. */
  unchecked: string[];
}

type Evaluate = (headers: RequestHeaders, budget: StepBudget) => Evaluation;

export function checkCacheKey(request: RequestHeaders, length: number, evaluate: Evaluate): CacheKeyCheck {
  // Client hints describe this browser, and would make a stand-in provider misread the others.
  const headers = new Map([...request].filter(([name]) => !name.startsWith('sec-ch-')));
  const own = evaluate(headers, { remaining: aspNetLimits.steps });
  const key = own.userAgent.slice(0, length);
  const neighbours = commonAgents(own.userAgent).filter(({ userAgent }) => userAgent.slice(0, length) === key);
  const budget = { remaining: aspNetLimits.steps };
  const clashes: CacheKeyClash[] = [];
  const unchecked: string[] = [];

  for (const { name, userAgent } of neighbours) {
    const other = orInputError(() => evaluate(new Map(headers).set('user-agent', userAgent), budget));
    if (other instanceof InputError) {
      unchecked.push(name);
      continue;
    }
    const differences = own.usesFullKey && other.usesFullKey ? [] : differencesBetween(own, other);
    if (differences.length === 0) continue;
    clashes.push({ name, userAgent, differences, partingLength: sharedLength(own.userAgent, userAgent) + 1 });
  }
  const misnames = ({ differences }: CacheKeyClash): number => Number(differences.includes('browser'));
  clashes.sort((a, b) => misnames(b) - misnames(a) || b.differences.length - a.differences.length);
  return {
    length,
    clashes,
    partingLength: Math.max(length, ...clashes.map((clash) => clash.partingLength)),
    unchecked,
  };
}

function differencesBetween(a: Evaluation, b: Evaluation): string[] {
  const names = new Set(['browser', 'version', ...a.capabilities.keys(), ...b.capabilities.keys()]);
  const differences = [...names].filter((name) => a.capabilities.get(name) !== b.capabilities.get(name));
  const adapters = (evaluation: Evaluation): string =>
    [...evaluation.adapters]
      .map(([control, { adapter }]) => `${control}=${adapter}`)
      .sort()
      .join();
  if (a.matched.join() !== b.matched.join()) differences.push('matched ids');
  if (adapters(a) !== adapters(b)) differences.push('adapters');
  if (a.markupWriter !== b.markupWriter) differences.push('markup writer');
  return differences;
}

/** The warnings for a check: none where it found nothing. */
export function describeCacheKey({ length, clashes, partingLength, unchecked }: CacheKeyCheck): string[] {
  const sentences: string[] = [];
  const [gravest, ...others] = clashes;
  if (gravest) {
    const also = others.length > 0 ? ` The same goes for ${listSome(others.map(({ name }) => name))}.` : '';
    sentences.push(
      `${gravest.name} shares this agent's cache key (its first ${length} characters) but gets another answer ` +
        `(${listSome(gravest.differences)}), and the first to reach the server decides for both.${also} ` +
        `Set userAgentCacheKeyLength to ${partingLength} or more to part them.`,
    );
  }
  if (unchecked.length > 0) {
    sentences.push(`Detection fails for ${listSome(unchecked)}, with the same cache key, so no comparison was made.`);
  }
  return sentences.map(printable);
}

function listSome(items: string[]): string {
  const shown = items.slice(0, 3).join(', ');
  return items.length > 3 ? `${shown} and ${items.length - 3} more` : shown;
}
