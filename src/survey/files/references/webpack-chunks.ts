import type { AnyNode, Function as FunctionNode } from 'acorn';
import { full } from 'acorn-walk';

// webpack names a lazy chunk nowhere. Its runtime has a function that computes the name from the chunk's id:
//
//   id => "js/" + ({ 7: "cart" }[id] || id) + "." + { 7: "4f2a", 9: "0be3" }[id] + ".js"
//
// This works such a function out for each id, without running any of the site's code.

type Value = string | boolean | undefined;

/** The files that a function names, if it is of that kind. `loadedIds` are the chunks that the script asks for. */
export function chunksNamedBy({ params, body }: FunctionNode, loadedIds: readonly string[]): string[] {
  const [parameter] = params;
  const last = body.type === 'BlockStatement' ? body.body.at(-1) : undefined;
  const result = last?.type === 'ReturnStatement' ? last.argument : body;
  if (params.length !== 1 || parameter?.type !== 'Identifier' || !result) return [];
  if (!/^(?:Binary|Conditional|Template)/.test(result.type)) return [];

  const ids = new Set<string>();
  full(result, (node) => {
    if (node.type === 'ObjectExpression') for (const key of entriesOf(node).keys()) ids.add(key);
  });
  return [...(ids.size > 0 ? ids : new Set(loadedIds))]
    .map((id) => evaluate(result, parameter.name, id))
    .filter((name): name is string => typeof name === 'string' && /\.(?:m?js|css)(?:\?|$)/.test(name));
}

/** Gives `undefined` for whatever is more than texts, tables and choices. */
function evaluate(node: AnyNode, parameter: string, id: string): Value {
  const valueOf = (part: AnyNode): Value => evaluate(part, parameter, id);
  const join = (parts: Value[]): Value => (parts.includes(undefined) ? undefined : parts.join(''));
  switch (node.type) {
    case 'Literal':
      return String(node.value);
    case 'Identifier':
      return node.name === parameter ? id : undefined;
    case 'TemplateLiteral':
      return join(
        node.quasis.flatMap(({ value }, index) => [
          value.cooked ?? '',
          ...node.expressions.slice(index, index + 1).map(valueOf),
        ]),
      );
    case 'BinaryExpression':
      if (node.operator === '+') return join([valueOf(node.left), valueOf(node.right)]);
      return node.operator === '===' ? valueOf(node.left) === valueOf(node.right) : undefined;
    case 'LogicalExpression':
      return node.operator === '||' ? (valueOf(node.left) ?? valueOf(node.right)) : undefined;
    case 'ConditionalExpression':
      return valueOf(valueOf(node.test) ? node.consequent : node.alternate);
    case 'MemberExpression': {
      const entry = entriesOf(node.object).get(String(valueOf(node.property)));
      return entry && valueOf(entry);
    }
    default:
      return undefined;
  }
}

function entriesOf(node: AnyNode): Map<string, AnyNode> {
  const entries = new Map<string, AnyNode>();
  for (const property of node.type === 'ObjectExpression' ? node.properties : []) {
    if (property.type !== 'Property') continue;
    const { key, value } = property;
    if (key.type === 'Literal') entries.set(String(key.value), value);
    else if (key.type === 'Identifier') entries.set(key.name, value);
  }
  return entries;
}
