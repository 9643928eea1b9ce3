import { Parser } from 'htmlparser2';
import { parseSrcset } from 'srcset';
import { is, object, optional, record, string } from 'valibot';
import { resolveUrl } from '../../../http/addresses.js';
import { orUndefined } from '../../../text/input-error.js';
import { referencesInCss } from './in-css.js';
import { referencesInScript } from './in-script.js';
import {
  type ReferenceKind,
  kindByExtension,
  type Need,
  type PageScope,
  type Reference,
  referenceTo,
} from './reference.js';

type Attributes = Partial<Record<string, string>>;

/** A browser loads nothing that stands in these. */
const inert = new Set(['template', 'noscript']);
const scriptType = /^(?:|module|(?:text|application)\/(?:x-)?(?:java|ecma)script)$/i;
/** The attributes that hold a picture's or a video's address, by element. */
const pictureAttributes = new Map([
  ['img', ['src']],
  ['input', ['src']],
  ['source', ['src']],
  ['video', ['src', 'poster']],
  ['audio', ['src']],
  ['image', ['href', 'xlink:href']],
  ['use', ['href', 'xlink:href']],
]);
const preloadKinds = new Map<string, ReferenceKind>([
  ['script', 'script'],
  ['style', 'style'],
  ['image', 'picture'],
  ['font', 'picture'],
]);
const addresses = record(string(), string());
const importMap = object({ imports: optional(addresses), scopes: optional(record(string(), addresses)) });

/** The files that a browser would load for this HTML, in their order. It notes `<base>` and import maps in `scope`. */
export function referencesInHtml(html: string, scope: PageScope): Reference[] {
  const found: Reference[][] = [];
  let hasBase = false;
  let inertDepth = 0;
  let inline: { read: (text: string) => Reference[]; text: string } | undefined;

  const parser = new Parser({
    onopentag(tag, attributes: Attributes) {
      if (inert.has(tag)) inertDepth++;
      if (inertDepth > 0) return;
      if (tag === 'base' && attributes.href !== undefined && !hasBase) {
        scope.base = resolveUrl(attributes.href, scope.base) ?? scope.base;
        hasBase = true;
      }
      found.push(referencesInTag(tag, attributes, scope.base), referencesInCss(attributes.style ?? '', scope.base));
      const read = readerOf(tag, attributes, scope);
      inline = read && { read, text: '' };
    },
    ontext(text) {
      if (inline) inline.text += text;
    },
    onclosetag(tag) {
      if (inert.has(tag)) inertDepth--;
      if (inline) found.push(inline.read(inline.text));
      inline = undefined;
    },
  });
  parser.end(html);
  return found.flat();
}

/** How to read an element's text, if that is code. */
function readerOf(
  tag: string,
  { type = '', src }: Attributes,
  scope: PageScope,
): ((text: string) => Reference[]) | undefined {
  if (tag === 'style') return (text) => referencesInCss(text, scope.base);
  if (tag !== 'script' || src !== undefined) return undefined;
  if (type.toLowerCase() === 'importmap') return (text) => readImportMap(text, scope);
  return scriptType.test(type.trim()) ? (text) => referencesInScript(text, undefined, scope) : undefined;
}

function referencesInTag(tag: string, attributes: Attributes, base: URL): Reference[] {
  const { src, type = '', integrity, nomodule } = attributes;
  if (tag === 'link') return referencesInLink(attributes, base);
  if (tag === 'script' && scriptType.test(type.trim())) {
    const [kind, need] = [
      /module/i.test(type) ? 'module' : 'script',
      nomodule === undefined ? 'essential' : 'optional',
    ] as const;
    return referenceTo(src, base, kind, need).map((reference) => ({ ...reference, integrity }));
  }
  if (tag === 'object' || tag === 'embed' || tag === 'track')
    return referenceTo(attributes.data ?? src, base, 'other', 'optional');
  const names = pictureAttributes.get(tag);
  if (!names) return [];
  const pictures = [...names.map((name) => attributes[name]), ...inSrcset(attributes.srcset)];
  return pictures.flatMap((address) => referenceTo(address, base, 'picture', 'optional'));
}

/** A `<link>`, or a member of the `Link` header, which has the same attributes. */
function referencesInLink({ href, rel = '', as = '', integrity, imagesrcset }: Attributes, base: URL): Reference[] {
  const has = (word: RegExp): boolean => rel.split(/\s+/).some((own) => word.test(own));
  const loadAs = (kind: ReferenceKind, need: Need): Reference[] =>
    [href, ...inSrcset(imagesrcset)]
      .flatMap((address) => referenceTo(address, base, kind, need))
      .map((reference) => ({ ...reference, integrity }));
  if (has(/^stylesheet$/i)) return loadAs('style', has(/^alternate$/i) ? 'optional' : 'essential');
  if (has(/^modulepreload$/i)) return loadAs('module', 'essential');
  if (has(/icon$/i)) return loadAs('picture', 'optional');
  if (has(/^(?:preload|manifest)$/i)) return loadAs(preloadKinds.get(as.toLowerCase()) ?? 'other', 'optional');
  // A prefetch may also be the next page, which is not one of this page's files.
  const prefetched = has(/^prefetch$/i) ? kindByExtension(href ?? '') : undefined;
  return prefetched ? loadAs(prefetched, 'optional') : [];
}

/** Reads `</app.js>; rel="modulepreload", </app.css>; rel=preload; as=style`. */
export function referencesInLinkHeader(value: string, base: URL): Reference[] {
  return [...value.matchAll(/<([^<>]*)>((?:"[^"]*"|[^"<])*)/g)].flatMap(([, href, rest = '']) => {
    const parameters = [...rest.matchAll(/;\s*([\w-]+)\s*=\s*(?:"([^"]*)"|([^\s;,]*))/g)];
    const attributes = parameters.map(([, name = '', quoted, bare]) => [name.toLowerCase(), quoted ?? bare] as const);
    return referencesInLink({ ...Object.fromEntries(attributes), href }, base);
  });
}

function inSrcset(srcset = ''): string[] {
  return srcset.trim() === '' ? [] : (orUndefined(() => parseSrcset(srcset)) ?? []).map(({ url }) => url);
}

function readImportMap(text: string, scope: PageScope): Reference[] {
  const map = orUndefined((): unknown => JSON.parse(text));
  if (!is(importMap, map)) return [];
  const { imports = {}, scopes = {} } = map;
  for (const [name, address] of Object.entries(imports)) {
    scope.imports.set(name, resolveUrl(address, scope.base)?.href ?? '');
  }
  return [imports, ...Object.values(scopes)]
    .flatMap((table) => Object.values(table))
    .filter((address) => !address.endsWith('/'))
    .flatMap((address) =>
      referenceTo(address, scope.base, /\.(?:json|css)$/.test(address) ? 'other' : 'module', 'optional'),
    );
}
