import { InputError, orUndefined } from '../../text/input-error.js';
import { truncate } from '../../text/printable.js';
import type { RequestHeaders } from '../provider.js';
import { decodeHex, type LogRecord, mayNameAgent, namesAgent, restoreAnySpaces } from './fields.js';

type JsonObject = Record<string, unknown>;

/** Docker, journald and log shippers put the server's own line in one of these fields. */
const wrapperField = /^(?:log|message|msg|textPayload|original)$/i;
const deepest = 6;

/** Gives nothing for text that is not a JSON object. */
export function parseObject(text: string): JsonObject | undefined {
  return parseStrictly(text) ?? parseStrictly(mendJson(text));
}

function parseStrictly(text: string): JsonObject | undefined {
  const value = orUndefined((): unknown => JSON.parse(text));
  return isObject(value) ? value : undefined;
}

/** nginx without `escape=json` writes `\x22`, and a line from an array ends in a comma. */
function mendJson(text: string): string {
  return text
    .replace(/,$/, '')
    .replace(/\\\\|(?:\\x[\da-f]{2})+/gi, (run) =>
      run === '\\\\' ? run : JSON.stringify(decodeHex(run)).slice(1, -1),
    );
}

/** Reads an object of request headers, or a log's record. `readWrapped` reads a log line that the record holds. */
export function readObject(object: JsonObject, readWrapped: (line: string) => LogRecord | undefined): LogRecord {
  if (Object.keys(object).some((name) => name.toLowerCase() === 'user-agent')) return { headers: headersOf(object) };

  const objects = objectsIn(object);
  const headers = findAgent(objects, namesAgent) ?? findAgent(objects, mayNameAgent);
  if (headers) return { headers };
  for (const [name, value] of objects.flatMap((fields) => Object.entries(fields))) {
    const wrapped = wrapperField.test(name) && typeof value === 'string' ? readWrapped(value.trim()) : undefined;
    if (wrapped) return wrapped;
  }

  const values = Object.values(object);
  if (values.length === 0) return { headers: new Map() };
  if (values.some((value) => textOf(value) === undefined)) {
    return { warning: 'the object has no User-Agent string, under a name such as http_user_agent' };
  }
  return { headers: headersOf(object), warning: 'the object has no User-Agent, so it is read as a request with none' };
}

/** Numbers and objects beside the headers are a log's own fields, and Envoy writes a hyphen for an absent header. */
function headersOf(object: JsonObject): RequestHeaders {
  const headers = new Map<string, string>();
  for (const [name, value] of Object.entries(object)) {
    const text = textOf(value);
    if (text === '-') continue;
    if (text !== undefined) headers.set(name.toLowerCase(), text);
    else if (name.toLowerCase() === 'user-agent' && value !== null) {
      throw new InputError(`the header "${truncate(name, 60)}" must be a string or a list of strings`);
    }
  }
  return headers;
}

/** The object and those within it, outermost first. */
function objectsIn(object: JsonObject): JsonObject[] {
  const objects: JsonObject[] = [];
  for (let level = [object], depth = 0; level.length > 0 && depth < deepest; depth++) {
    objects.push(...level);
    level = level.flatMap((fields) => Object.values(fields).map(asFields)).filter(isObject);
  }
  return objects;
}

/** AWS WAF and HAR list headers as objects with a `name` and a `value`. */
function asFields(value: unknown): JsonObject | undefined {
  if (isObject(value)) return value;
  if (!Array.isArray(value) || !value.every(isObject)) return undefined;
  return Object.fromEntries(value.flatMap((item) => (typeof item.name === 'string' ? [[item.name, item.value]] : [])));
}

function findAgent(objects: JsonObject[], isName: (name: string) => boolean): RequestHeaders | undefined {
  for (const fields of objects) {
    for (const name of Object.keys(fields)) {
      if (!isName(name)) continue;
      const value = fields[name];
      // ECS has the agent in `original`, beside what it has made of it.
      const agent = value === null ? '-' : textOf(isObject(value) ? value.original : value);
      if (agent === undefined) continue;
      const headers = headersBeside(name, fields);
      if (agent !== '-') headers.set('user-agent', restoreAnySpaces(agent));
      return headers;
    }
  }
  return undefined;
}

/** Fields named as the agent's is are headers too: `http_accept` beside `http_user_agent`. */
function headersBeside(agentName: string, fields: JsonObject): Map<string, string> {
  const headers = new Map<string, string>();
  const prefix = /^(.*)user[-_]agent$/i.exec(agentName)?.[1];
  if (prefix === undefined) return headers;
  for (const name of Object.keys(fields)) {
    const text = name !== agentName && name.startsWith(prefix) ? textOf(fields[name]) : undefined;
    if (text && text !== '-') headers.set(name.slice(prefix.length).toLowerCase().replaceAll('_', '-'), text);
  }
  return headers;
}

function textOf(value: unknown): string | undefined {
  if (typeof value === 'string') return value;
  return Array.isArray(value) && value.every((item) => typeof item === 'string') ? value.join(', ') : undefined;
}

function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
