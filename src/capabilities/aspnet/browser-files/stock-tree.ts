import { compileRegex } from '../../../regex/compile-regex.js';
import { type StockId, stockIds } from './stock-ids.js';
import { type Definition, emptyDefinition, linkTree, type Test, type Tree } from './tree.js';

/** Stands in for the machine's files. Of the 2.0 branches it has only those that hold one of `wantedIds` (lower case). */
export function stockTree(wantedIds: ReadonlySet<string>): Tree {
  const isWanted = (branch: StockId): boolean => idsIn(branch).some((id) => wantedIds.has(id));
  function definitionsIn(stock: StockId, parentId?: string, isSideBranch = false): Definition[] {
    const { id, children = [], older = [] } = stock;
    return [
      { ...define(stock), parentId, isSideBranch },
      ...children.flatMap((child) => definitionsIn(child, id)),
      ...older.filter(isWanted).flatMap((branch) => definitionsIn(branch, id, true)),
    ];
  }
  return linkTree(definitionsIn(stockIds));
}

/** Whether ASP.NET 2.0 had this id and 4.x has not. */
export function isOlderId(id: string, { children = [], older = [] }: StockId = stockIds): boolean {
  return older.flatMap(idsIn).includes(id.toLowerCase()) || children.some((child) => isOlderId(id, child));
}

function idsIn({ id, children = [] }: StockId): string[] {
  return [id.toLowerCase(), ...children.flatMap(idsIn)];
}

function define({ id, has, lacks, header, gateway, browser }: StockId): Definition {
  const definition = emptyDefinition(gateway ? 'gateway' : 'browser', id);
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
