import type { RequestHeaders } from '../provider.js';
import { decodeMixed } from '../../text/create-decoder.js';

/** What a line of input holds. A blank line or a log's own heading has neither field. */
export interface LogRecord {
  headers?: RequestHeaders;
  /** Why the line is no request or, with `headers`, why it may not be the one meant. */
  warning?: string;
}

export function withAgent(agent: string): LogRecord {
  return { headers: new Map<string, string>().set('user-agent', agent) };
}

/** Logs write a hyphen where the request had no User-Agent. */
export function withLoggedAgent(agent: string): LogRecord {
  return agent === '-' ? { headers: new Map() } : withAgent(agent);
}

/** Such as `http_user_agent`, `ClientRequestUserAgent`, `cs(User-Agent)`, `user_agent.original` and `userAgent_s`. */
const agentName = /user[-_. ]?agent(?:\)|_s|[._]original|[._]?string)?$/i;
/** Logs use these for other things too, such as the program that shipped the line. */
const shortAgentName = /^(?:ua|agent)$/i;

export function namesAgent(field: string): boolean {
  // Proxies and apps send headers of their own, such as X-Original-User-Agent.
  return agentName.test(field) && !/(?:^|[-_(])x[-_]/i.test(field);
}

export function mayNameAgent(field: string): boolean {
  return shortAgentName.test(field);
}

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
  return decodeMixed(Uint8Array.from(escapes.match(/[\da-f]{2}/gi) ?? [], (pair) => parseInt(pair, 16)));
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

/** For an agent that comes without its log, and so may or may not have had its spaces replaced. */
export function restoreAnySpaces(agent: string): string {
  return !agent.includes(' ') && signsOfSpaces.test(agent) ? restoreSpaces(agent) : agent;
}
