import { type AnyNode, type Function as FunctionNode, parse } from 'acorn';
import { fullAncestor } from 'acorn-walk';
import { resolveUrl } from '../../../http/addresses.js';
import { orUndefined } from '../../../text/input-error.js';
import { kindByExtension, type Need, type PageScope, type Reference, referenceTo } from './reference.js';
import { chunksNamedBy } from './webpack-chunks.js';

/** Most scripts name no file, and parsing is the slowest part of a survey. */
const mayNameFile = /import|export|Worker|\.(?:m?js|css|png|jpe?g|gif|webp|avif|ico|svg|woff2?|[ot]tf|wasm)\b/;
/** A path, or a name with a hash in it. A plain `Node.js` is more often a word than a file. */
const looksLikeAddress = /^(?=.*(?:\/|[\da-f]{8}))[\w./@~:%+-]{1,300}(?:\?[\w.=&%-]*)?$/;

/**
 * What a script imports, its workers, and the other files that it seems to name. `address` is the script's own, and
 * absent for one that stands in the page. A script that does not parse loads nothing in a browser either.
 */
export function referencesInScript(code: string, address: URL | undefined, scope: PageScope): Reference[] {
  if (!mayNameFile.test(code)) return [];
  const parseAs = (sourceType: 'module' | 'script'): AnyNode | undefined =>
    orUndefined(() => parse(code, { ecmaVersion: 'latest', sourceType }));
  const program = parseAs('module') ?? parseAs('script');
  if (!program) return [];

  const own = address ?? scope.base;
  const references: Reference[] = [];
  const texts = new Set<string>();
  const understood = new Set<string>();
  const webpack = { namers: [] as FunctionNode[], ids: [] as string[], wayUp: '' };

  function add(node: AnyNode | null | undefined, find: (text: string) => Reference[]): void {
    const text = textOf(node);
    if (text === undefined) return;
    understood.add(text);
    references.push(...find(text));
  }
  const addImport = (source: AnyNode | null | undefined, need: Need): void =>
    add(source, (text) => {
      // JSON and CSS can be imported too, and have types of their own.
      const kind = /\.(?:json|css)$/.test(text) ? 'other' : 'module';
      return referenceTo(resolveSpecifier(text, scope), own, kind, need);
    });

  function visit(node: AnyNode, ancestors: readonly AnyNode[]): void {
    const text = textOf(node);
    if (text !== undefined) {
      if (/^(?:\.\.\/)+$/.test(text)) webpack.wayUp = text;
      if (looksLikeAddress.test(text)) texts.add(text);
    } else if (node.type === 'ImportExpression') {
      // A page that calls `import()` as it loads, as SvelteKit's does, is starting its application.
      const runsAtOnce = address === undefined && !ancestors.some(({ type }) => /Function|^If|^Try/.test(type));
      addImport(node.source, runsAtOnce ? 'essential' : 'optional');
    } else if ('source' in node) {
      addImport(node.source, 'essential');
    } else if (node.type === 'NewExpression' || node.type === 'CallExpression') {
      const [first, second] = node.arguments;
      const callee = code.slice(Math.max(node.callee.start, node.callee.end - 30), node.callee.end);
      if (/(?:^|\.)(?:Shared)?Worker$|serviceWorker\.register$/.test(callee)) {
        add(first, (text) => referenceTo(text, scope.base, 'script', 'optional'));
      } else if (/(?:^|\.)importScripts$/.test(callee)) {
        for (const argument of node.arguments) add(argument, (text) => referenceTo(text, own, 'script', 'optional'));
      } else if (callee === 'URL' && second?.type === 'MemberExpression' && second.object.type === 'MetaProperty') {
        add(first, (text) => guess(text, own));
      } else if (callee.endsWith('.e') && first?.type === 'Literal') webpack.ids.push(String(first.value));
    } else if (node.type === 'AssignmentExpression') {
      const { left, right } = node;
      if ('params' in right) webpack.namers.push(right);
      // webpack's runtime keeps its folder in `p`, also when it is minified: `r.p = "/static/"` or `r.p = here + "../"`,
      // where the way up may also stand in a variable just before.
      if (left.type !== 'MemberExpression' || left.property.type !== 'Identifier' || left.property.name !== 'p') return;
      const isRelative = right.type === 'BinaryExpression';
      const folder = isRelative ? webpack.wayUp : textOf(right);
      if (folder?.endsWith('/')) scope.publicPath = resolveUrl(folder, isRelative ? own : scope.base);
    }
  }
  // A script that is nested deeply enough overflows the stack, and what was found until then still counts.
  orUndefined(() => fullAncestor(program, (node, _, ancestors) => visit(node, ancestors)));

  const chunks = webpack.namers.flatMap((namer) => chunksNamedBy(namer, webpack.ids));
  const others = [...texts].filter((text) => !understood.has(text));
  return [...references, ...[...chunks, ...others].flatMap((text) => guess(text, likelyBase(text, own, scope)))];
}

function textOf(node: AnyNode | null | undefined): string | undefined {
  if (node?.type === 'Literal') return typeof node.value === 'string' ? node.value : undefined;
  const isPlain = node?.type === 'TemplateLiteral' && node.expressions.length === 0;
  return isPlain ? (node.quasis[0]?.value.cooked ?? undefined) : undefined;
}

/** A bare name such as `preact` leads only where the import map says. */
function resolveSpecifier(specifier: string, { imports }: PageScope): string | undefined {
  const folder = [...imports.keys()].findLast((key) => key.endsWith('/') && specifier.startsWith(key));
  const mapped = imports.get(specifier) ?? (folder && `${imports.get(folder)}${specifier.slice(folder.length)}`);
  return mapped ?? (/^(?:\.{0,2}\/|https?:)/.test(specifier) ? specifier : undefined);
}

function guess(text: string, base: URL): Reference[] {
  const kind = kindByExtension(text);
  return kind ? referenceTo(text, base, kind, 'guessed') : [];
}

/** `assets/cart.css` in `/shop/assets/main.js` means `/shop/assets/cart.css`, and `./cart.css` does too. */
function likelyBase(text: string, script: URL, { base, publicPath }: PageScope): URL {
  if (text.startsWith('.')) return script;
  if (publicPath) return publicPath;
  if (!text.replace(/\?.*/, '').includes('/')) return script;
  const shared = script.pathname.lastIndexOf(`/${text.slice(0, text.indexOf('/'))}/`);
  return shared < 0 ? base : new URL(script.origin + script.pathname.slice(0, shared + 1));
}
