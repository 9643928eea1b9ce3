import { decodeUnmarked } from '../../text/create-decoder.js';

const controls = new Map([
  ['b', '\b'],
  ['f', '\f'],
  ['n', '\n'],
  ['r', '\r'],
  ['t', '\t'],
  ['v', '\v'],
]);

/** Undoes the backslash escapes of Apache (`\"`), nginx (`\x22`) and JSON (`\u0022`). */
export function unescapeField(field: string): string {
  if (!field.includes('\\')) return field;
  return field.replace(/(?:\\x[\da-fA-F]{2})+|\\u[\da-fA-F]{4}|\\["\\/bfnrtv]/g, (escape) => {
    const kind = escape.charAt(1);
    if (kind === 'x') return decodeHex(escape);
    return kind === 'u' ? String.fromCharCode(parseInt(escape.slice(2), 16)) : (controls.get(kind) ?? kind);
  });
}

/** Decodes a run of escaped bytes, such as `\xC3\xB6` or `%C3%B6`. */
export function decodeHex(escapes: string): string {
  return decodeUnmarked(Uint8Array.from(escapes.match(/[\da-f]{2}/gi) ?? [], (pair) => parseInt(pair, 16)));
}

/** The plus signs that agents really have: before a crawler's address, after a nightly WebKit's number, and last. */
const plusSigns = /(?<=[(+])\+(?=https?:|mailto:|[\w-]+[.@][a-z])|(?:WebKit|Safari)\/[\d.]+\+(?=[+)])|\+$|(\+)/g;

/** Reads a field of a log that allows no spaces. IIS writes them as `+`, and CloudFront and Akamai as `%20`. */
export function restoreSpaces(field: string): string {
  if (field.includes(' ')) return field;
  if (!isPercentEncoded(field)) return field.replace(plusSigns, (text, space) => (space ? ' ' : text));
  // CloudFront's older logs encode the percent signs once more.
  const once = field.includes('%20') ? field : field.replaceAll('%25', '%');
  return once.replace(/(?:%[\da-f]{2})+/gi, decodeHex);
}

/** An iOS app has `%20` in its own name, so in an IIS log it has both signs. */
function isPercentEncoded(field: string): boolean {
  return /%(?:25)?20/.test(field) && !/\+(?:\(|CFNetwork)/.test(field);
}

/** A lone plus, as in `Shop/1.2+build5` or `Disney+/3`, is not among these. */
const signsOfSpaces = /\+\(|[;,)]\+|[a-z]\+[a-z\d]|\+[a-z][\w.-]*\/|[\d;)]%(?:25)?20/i;

/** Whether an agent that comes without its log has had its spaces replaced. */
export function hasReplacedSpaces(agent: string): boolean {
  return !agent.includes(' ') && signsOfSpaces.test(agent);
}
