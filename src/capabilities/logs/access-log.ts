import { type LogRecord, mayNameAgent, namesAgent, unescapeField, withLoggedAgent } from './fields.js';

const commonTime = /\[\d\d?\/\w{3}\/\d{4}:\d\d:\d\d:\d\d[^\]\s]*(?: [+-]\d{4})?\]/;
const requestLine = /"[A-Z-]+ \S+ HTTP\/[\d.]+"/;

/** A quote inside a field is escaped, or else is known by the text that follows it. The last field may be cut off. */
const quotedField = /(?<![^\s=,])"((?:[^"\\]+|\\.?|"(?![\s,]|$))*)(")?/gs;

/** A name and a version, as nearly every agent starts. */
const product = /^(?!HTTP\/|TLS)[a-z][\w .%!-]*\/v?\d/i;
const referrer = /^(?:-?$|[a-z][\w+.-]*:\/\/|\/)/i;
const addresses = /^[\da-f]*[.:][\da-f.:, ]+$/i;
const hostName = /^[\w-]+(?:\.[\w-]+)+(?::\d+)?$/;

/** Logs that have the agent at a fixed place among the quoted fields after `lead`, whatever it looks like. */
const layouts = [
  // AWS's balancers: the time, the balancer, the client and some numbers, then the request and the agent
  { lead: /T\d\d:[\d:.]{5,15}Z \S+ \S+:\d+ [^"[]{0,300}(?="[^"]*" ")/, place: 1, fewest: 2 },
  // Envoy and Istio: two sizes and two durations, then X-Forwarded-For, the agent, the request's id and the host
  { lead: /T\d\d:[\d:.Z+-]{5,21}\] "[^"]*" \d+ .{1,500}? \d+ \d+ \d+ (?:\d+|-|"\d+"|"-") (?=")/, place: 1, fewest: 4 },
];

/** Reads a line of an access log in the style of Apache and nginx, whatever comes before and after the usual fields. */
export function readAccessLog(line: string): LogRecord | undefined {
  const start = (requestLine.exec(line) ?? commonTime.exec(line))?.index;
  if (start === undefined) return undefined;
  const agent = agentByLayout(line) ?? chooseAgent(quotedFields(line.slice(start)).slice(1));
  if (agent !== undefined) return withLoggedAgent(unescapeField(agent));
  return readLabelled(line) ?? { warning: 'this log line has no User-Agent in quotes, as the combined format has' };
}

function agentByLayout(line: string): string | undefined {
  for (const { lead, place, fewest } of layouts) {
    const match = lead.exec(line);
    const fields = match ? quotedFields(line.slice(match.index + match[0].length)) : [];
    if (fields.length >= fewest) return fields[place];
  }
  return undefined;
}

function quotedFields(text: string): string[] {
  const fields: string[] = [];
  for (const [, field = '', closingQuote] of text.matchAll(quotedField)) if (closingQuote) fields.push(field);
  return fields;
}

/** The combined format has the referrer and then the agent. In another order, the agent is known by its looks. */
function chooseAgent(fields: string[]): string | undefined {
  const [first = '', second] = fields;
  if (second !== undefined && product.test(second)) return second;
  const elsewhere = fields.find((field) => product.test(field));
  if (second === undefined || addresses.test(second)) return elsewhere;
  if (!referrer.test(first) && !addresses.test(first) && !hostName.test(first)) return elsewhere;
  return referrer.test(second) || hostName.test(second) ? (elsewhere ?? second) : second;
}

const pair = /(?<!\S)([\w.-]+)=(?:"((?:[^"\\]|\\.)*)"|([^\s"]*))/g;
const tabbedPair = /(?<![^\t])([\w.-]+):()([^\t]*)/g;

/** Reads a line of `name="value"` pairs, or of LTSV's `name:value` between tabs. */
export function readLabelled(line: string): LogRecord | undefined {
  const pairs = [...line.matchAll(/^[\w.-]+:[^\t]*\t[\w.-]+:/.test(line) ? tabbedPair : pair)];
  // One pair alone is an agent with a prefix, whose spaces need no quotes.
  if (pairs.length < 2) return undefined;
  const found = pairs.find(([, name = '']) => namesAgent(name)) ?? pairs.find(([, name = '']) => mayNameAgent(name));
  return found && withLoggedAgent(unescapeField(found[2] || (found[3] ?? '')));
}
