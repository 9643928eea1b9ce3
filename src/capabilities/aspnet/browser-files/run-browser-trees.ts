import type { Evaluation } from '../evaluation.js';
import type { BrowserTrees } from './load-browser-files.js';
import type { Definition, Test, TreeNode } from './tree.js';

type Groups = Map<string, string>;

export function runBrowserTrees(trees: BrowserTrees, evaluation: Evaluation): void {
  for (const root of trees.machine) visit(root, true, evaluation);
  if (trees.fallback && evaluation.matched.length <= 1) visit(trees.fallback, false, evaluation);
  for (const root of trees.applicationSubfolders) visit(root, true, evaluation);
}

/** Returns whether the node matched. Only a browser with browsers all the way above it has its id listed. */
function visit(node: TreeNode, underBrowsers: boolean, evaluation: Evaluation): boolean {
  const { definition, own, application } = node;
  if (!apply(definition, evaluation)) return false;
  const listed = underBrowsers && definition.kind === 'browser';
  if (listed) evaluation.matched.push(definition.id.toLowerCase());
  const visitChild = (child: TreeNode): boolean => visit(child, listed, evaluation);

  if (own.gatewayReference) apply(own.gatewayReference, evaluation);
  if (application.gatewayReference) apply(application.gatewayReference, evaluation);
  application.gateways.forEach(visitChild);
  own.gateways.forEach(visitChild);
  const childMatched = own.browsers.some(visitChild);
  node.sideBranches.forEach(visitChild);
  if (own.browserReference) apply(own.browserReference, evaluation);
  if (application.browserReference) apply(application.browserReference, evaluation);
  if (!childMatched) application.browsers.some(visitChild);
  return true;
}

function apply(definition: Definition, evaluation: Evaluation): boolean {
  const groups: Groups = new Map();
  evaluation.spend(1, definition.location);
  if (!definition.identification.every((test) => identifies(test, groups, evaluation))) return false;
  if (definition.identification.some(({ subject }) => subject === 'header')) evaluation.usesFullKey = true;
  for (const test of definition.captures) capture(test, groups, evaluation);

  const readGroup = (name: string): string => groups.get(name) ?? evaluation.get(name.toLowerCase());
  for (const [name, { value, source, location }] of definition.capabilities) {
    const text = evaluation.expand(value, readGroup, location);
    const unsets = text === '' && value.some((part) => typeof part !== 'string');
    evaluation.set(name, unsets ? undefined : text, source);
  }
  for (const [control, adapter] of definition.adapters) evaluation.adapters.set(control, adapter);
  evaluation.markupWriter = definition.markupWriter ?? evaluation.markupWriter;
  return true;
}

function identifies(test: Test, groups: Groups, evaluation: Evaluation): boolean {
  // ASP.NET never runs these two as patterns, and does not look whether they stand under `nonMatch`.
  if (test.pattern === '.*') return true;
  if (test.pattern === '.') return test.subject === 'capability' || subjectOf(test, evaluation) !== '';
  return capture(test, groups, evaluation) !== test.negated;
}

function capture(test: Test, groups: Groups, evaluation: Evaluation): boolean {
  const found = evaluation.match(test.regex, subjectOf(test, evaluation), test.location);
  for (const [name, text] of found ?? []) groups.set(name, text ?? '');
  return found !== undefined;
}

function subjectOf({ subject, name }: Test, evaluation: Evaluation): string {
  if (subject === 'userAgent') return evaluation.userAgent;
  return subject === 'header' ? (evaluation.headers.get(name) ?? '') : evaluation.get(name);
}
