import { InputError } from '../../../input-error.js';
import type { StepBudget } from '../../../regex/limits.js';
import type { RequestHeaders } from '../../provider.js';
import type { Evaluation } from '../evaluation.js';
import { aspNetLimits } from '../limits.js';
import type { CacheKeyCheck, CacheKeyClash } from '../types.js';
import { commonAgents } from './common-agents.js';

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
    try {
      const other = evaluate(new Map(headers).set('user-agent', userAgent), budget);
      const differences = own.usesFullKey && other.usesFullKey ? [] : differencesBetween(own, other);
      if (differences.length === 0) continue;
      clashes.push({ name, userAgent, differences, partingLength: sharedLength(own.userAgent, userAgent) + 1 });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      unchecked.push(name);
    }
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

function sharedLength(a: string, b: string): number {
  let length = 0;
  while (length < a.length && a[length] === b[length]) length++;
  return length;
}
