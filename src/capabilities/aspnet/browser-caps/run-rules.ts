import { InputError } from '../../../text/input-error.js';
import type { RequestHeaders } from '../../provider.js';
import { Evaluation } from '../evaluation.js';
import type { Block, CapsRule } from './read-rules.js';

const mobile = 'ismobiledevice';

/**
 * ASP.NET first runs the rules with every server variable but the agent blank, so that it can cache the answer under
 * the agent alone. Only for a mobile device, or after a header has identified a definition, does it use the real ones.
 */
export function runRules(ruleLists: readonly CapsRule[][], evaluation: Evaluation): void {
  if (ruleLists.length === 0) return;
  if (!evaluation.usesFullKey) {
    const before = { capabilities: new Map(evaluation.capabilities), sources: new Map(evaluation.sources) };
    evaluation.usesFullKey = runPass(ruleLists, evaluation, () => undefined);
    if (!evaluation.usesFullKey) return;
    Object.assign(evaluation, before);
  }
  runPass(ruleLists, evaluation, variablesOf(evaluation.headers));
}

type Variables = (upperCaseName: string) => string | undefined;

/** Gets only the headers that a rule asks for, so that a caller can tell which ones an answer rests on. */
function variablesOf(headers: RequestHeaders): Variables {
  const spellings = new Map([...headers.keys()].map((header) => [header.replaceAll('-', '_'), header]));
  return (variable) => {
    if (!variable.startsWith('HTTP_')) return undefined;
    const name = variable.slice('HTTP_'.length).toLowerCase();
    return headers.get(name.replaceAll('_', '-')) ?? headers.get(spellings.get(name) ?? name);
  };
}

/** Returns whether the rules called the device mobile. */
function runPass(ruleLists: readonly CapsRule[][], evaluation: Evaluation, variables: Variables): boolean {
  let defaultSubject = evaluation.userAgent;
  /** The groups of the enclosing matches, outermost first. */
  const matches: Map<string, string | undefined>[] = [];
  const readGroup = (name: string): string =>
    matches.findLast((groups) => groups.get(name) !== undefined)?.get(name) ?? '';

  function runList(rules: readonly CapsRule[]): void {
    for (const rule of rules) {
      evaluation.spend(1, rule.location);
      if (rule.kind === 'assign') {
        evaluation.set(rule.name, evaluation.expand(rule.value, readGroup, rule.location), rule.source);
      } else if (rule.kind === 'use') {
        const { variable } = rule;
        const value = variable === 'HTTP_USER_AGENT' ? evaluation.userAgent : (variables(variable.toUpperCase()) ?? '');
        if (rule.name === '') defaultSubject = value;
        else evaluation.set(rule.name, value, rule.source);
      } else if (runBlock(rule) && rule.kind === 'case') {
        return;
      }
    }
  }

  function runBlock({ regex, subject, rules, location }: Block): boolean {
    if (regex instanceof InputError) throw regex;
    if (regex) {
      const text = subject ? evaluation.expand(subject, readGroup, location) : defaultSubject;
      const groups = evaluation.match(regex, text, location);
      if (!groups) return false;
      matches.push(groups);
    }
    runList(rules);
    if (regex) matches.pop();
    return true;
  }

  const hidden = evaluation.capabilities.get(mobile);
  const hiddenSource = evaluation.sources.get(mobile);
  evaluation.set(mobile, undefined);
  ruleLists.forEach(runList);
  const assigned = evaluation.capabilities.get(mobile);
  if (assigned === undefined) evaluation.set(mobile, hidden, hiddenSource);
  return assigned === 'true';
}
