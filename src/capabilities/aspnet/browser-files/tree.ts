import type { Regex } from '../../../regex/compile-regex.js';
import { formatLocation, InputError, type Location } from '../../../text/input-error.js';
import { quote } from '../../../text/printable.js';
import type { Source } from '../../provider.js';
import type { Template } from '../evaluation.js';
import { aspNetLimits } from '../loader.js';

export interface Test {
  subject: 'userAgent' | 'header' | 'capability';
  /** The header's or capability's, in lower case. */
  name: string;
  pattern: string;
  regex: Regex;
  negated: boolean;
  location?: Location;
}

interface CapabilityAssignment {
  value: Template;
  source: Source;
  location?: Location;
}

/** A `<browser>`, `<gateway>` or `<defaultBrowser>`. Those that stand in for stock files have no location. */
export interface Definition {
  kind: 'browser' | 'gateway' | 'defaultBrowser';
  /** Its own, or with `isReference` its target's. */
  id: string;
  isReference: boolean;
  parentId?: string;
  /** A stand-in for another framework version's id: it is tried beside its siblings, and a match excludes none of them. */
  isSideBranch?: boolean;
  identification: Test[];
  captures: Test[];
  /** By lower-case name. */
  capabilities: Map<string, CapabilityAssignment>;
  /** By the control type in lower case. */
  adapters: Map<string, { control: string; adapter: string }>;
  markupWriter?: string;
  location?: Location;
}

export function emptyDefinition(kind: Definition['kind'], id: string): Definition {
  return {
    kind,
    id,
    isReference: false,
    identification: [],
    captures: [],
    capabilities: new Map(),
    adapters: new Map(),
  };
}

/** What one level's files hang on a node. */
interface Attachments {
  gatewayReference?: Definition;
  gateways: TreeNode[];
  browsers: TreeNode[];
  browserReference?: Definition;
}

export interface TreeNode {
  definition: Definition;
  parent?: TreeNode;
  own: Attachments;
  /** Only a machine node has these. */
  application: Attachments;
  sideBranches: TreeNode[];
}

/** One id space, by lower-case id. */
export type Tree = ReadonlyMap<string, TreeNode>;

/** An id that these definitions lack is sought in `machine`. If `onUnknown` returns, its definition is left unattached. */
export function linkTree(
  definitions: readonly Definition[],
  onUnknown: (id: string, definition: Definition) => void = refuseUnknown,
  machine?: Tree,
): Tree {
  const tree = createNodes(definitions);
  for (const definition of definitions) {
    const node = definition.isReference ? undefined : tree.get(definition.id.toLowerCase());
    const targetId = node ? definition.parentId : definition.id;
    if (targetId === undefined) continue;
    const ownTarget = tree.get(targetId.toLowerCase());
    const target = ownTarget ?? machine?.get(targetId.toLowerCase());
    if (!target) {
      onUnknown(targetId, definition);
      continue;
    }
    const attachments = ownTarget ? target.own : target.application;
    if (!node) {
      addReference(attachments, definition);
      continue;
    }
    if (!ownTarget) checkMachineParent(definition, target);
    node.parent = target;
    if (definition.kind === 'gateway') attachments.gateways.push(node);
    else (definition.isSideBranch ? target.sideBranches : attachments.browsers).push(node);
  }
  for (const node of tree.values()) checkAncestry(node);
  return tree;
}

export function refuseUnknown(id: string, { isReference, location }: Definition, hint = ''): never {
  throw new InputError(`${isReference ? 'refID' : 'parentID'} ${quote(id)} names no definition${hint}`, location);
}

function createNodes(definitions: readonly Definition[]): Tree {
  const tree = new Map<string, TreeNode>();
  for (const definition of definitions.filter(({ isReference }) => !isReference)) {
    const key = definition.id.toLowerCase();
    const earlier = tree.get(key)?.definition.location;
    if (earlier) {
      const cause = `the id ${quote(definition.id)} is already defined at ${formatLocation(earlier)}`;
      throw new InputError(cause, definition.location);
    }
    const unattached = (): Attachments => ({ gateways: [], browsers: [] });
    tree.set(key, { definition, own: unattached(), application: unattached(), sideBranches: [] });
  }
  return tree;
}

/** Later references merge into the first, and lose their captures. */
function addReference(attachments: Attachments, reference: Definition): void {
  const first = (attachments[reference.kind === 'gateway' ? 'gatewayReference' : 'browserReference'] ??= reference);
  if (first === reference) return;
  for (const [name, assignment] of reference.capabilities) first.capabilities.set(name, assignment);
  for (const [control, adapter] of reference.adapters) first.adapters.set(control, adapter);
  first.markupWriter = reference.markupWriter;
}

function checkMachineParent({ kind, id, location }: Definition, parent: TreeNode): void {
  if (kind !== 'browser') return;
  for (let above: TreeNode | undefined = parent; above; above = above.parent) {
    if (above.definition.kind !== 'gateway') continue;
    const cause = `ASP.NET crashes on a browser beneath the machine's gateway ${quote(above.definition.id)}`;
    throw new InputError(`${cause}; make ${quote(id)} a <gateway>`, location);
  }
}

function checkAncestry(node: TreeNode): void {
  const seen = new Set<TreeNode>();
  for (let above: TreeNode | undefined = node; above; above = above.parent) {
    if (seen.has(above)) {
      throw new InputError(`${quote(above.definition.id)} is its own ancestor: a cycle`, above.definition.location);
    }
    if (seen.size > aspNetLimits.parentDepth) {
      const cause = `${quote(node.definition.id)} has more than the limit of ${aspNetLimits.parentDepth} ancestors`;
      throw new InputError(cause, node.definition.location);
    }
    seen.add(above);
  }
}
