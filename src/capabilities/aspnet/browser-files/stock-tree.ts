import { compileRegex } from '../../../regex/compile-regex.js';
import { emptyDefinition, type Definition, type Test } from './definition.js';
import { stockIds, type StockId } from './stock-ids.js';
import { linkTree, type Tree, type TreeNode } from './tree.js';

/** Stands in for the machine's files. Of the 2.0 branches it has only those that hold one of `wantedIds` (lower case). */
export function stockTree(wantedIds: ReadonlySet<string>): Tree {
  const definitions: Definition[] = [];
  const sideBranches = new Set<string>();
  function add(stock: StockId, parentId?: string): void {
    definitions.push(define(stock, parentId));
    for (const child of stock.children ?? []) add(child, stock.id);
    for (const branch of stock.older ?? []) {
      if (!idsIn(branch).some((id) => wantedIds.has(id))) continue;
      sideBranches.add(branch.id);
      add(branch, stock.id);
    }
  }
  add(stockIds);

  const tree = linkTree(definitions);
  const isSideBranch = ({ definition }: TreeNode): boolean => sideBranches.has(definition.id);
  for (const node of tree.values()) {
    node.sideBranches = node.own.browsers.filter(isSideBranch);
    node.own.browsers = node.own.browsers.filter((child) => !isSideBranch(child));
  }
  return tree;
}

/** Whether ASP.NET 2.0 had this id and 4.x has not. */
export function isOlderId(id: string, { children = [], older = [] }: StockId = stockIds): boolean {
  return older.flatMap(idsIn).includes(id.toLowerCase()) || children.some((child) => isOlderId(id, child));
}

function idsIn({ id, children = [] }: StockId): string[] {
  return [id.toLowerCase(), ...children.flatMap(idsIn)];
}

function define({ id, has, lacks, header, gateway, browser }: StockId, parentId?: string): Definition {
  const definition = { ...emptyDefinition(gateway ? 'gateway' : 'browser', id), parentId };
  if (has) definition.identification.push(agentTest(has));
  if (lacks) definition.identification.push({ ...agentTest(lacks), negated: true });
  if (header) definition.identification.push({ ...agentTest('.'), subject: 'header', name: header });
  if (browser) definition.capabilities.set('browser', { value: [browser], source: { definition: `built-in: ${id}` } });
  return definition;
}

function agentTest(pattern: string): Test {
  const regex = compileRegex(pattern, { explicitCapture: true });
  return { subject: 'userAgent', name: '', pattern, regex, negated: false };
}
