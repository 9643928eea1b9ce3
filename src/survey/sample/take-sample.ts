import { parseSetCookies, whyNotSent } from '../../http/cookies.js';
import { type Header, maxHeaders, maxNameLength } from '../../http/headers.js';
import { isKnownSessionCookie, maskValue } from '../../http/secrets.js';
import { maskHeaders } from '../../origin/fields.js';
import { readResponseCookies } from '../../origin/read-cookies.js';
import type { AffinityCookie, NameRule } from '../../origin/types.js';
import { groupBy } from '../../text/collections.js';
import { messageOf } from '../../text/input-error.js';
import { printable, truncate } from '../../text/printable.js';
import { maxBodyBytes, maxComparedHeaderLength, tickMs, timeLimitMs } from '../bounds.js';
import type { Peer, Steering, SurveyOptions, SurveyResponse } from '../options.js';
import { decodeText } from './decode-text.js';
import { findChallenge, readSession, recognisedBytes } from './recognise-page.js';
import type { Body, Sample } from './sample.js';

export interface Probe extends SurveyOptions {
  /** Called as soon as the status is in, before the body. */
  onStatus: (status: number) => void;
}

export interface Taken {
  sample: Sample;
  /** The body, until the buffer is used again. */
  content?: Uint8Array<ArrayBuffer>;
  /** Gives the body's text, until the buffer is used again. Most large bodies are never decoded. */
  readText?: () => string;
}

type Head = Omit<Sample, 'startedAt' | 'endedAt'>;

const noResponse: Head = {
  replayed: false,
  headers: new Map(),
  headerList: [],
  affinityCookies: [],
  otherCookies: [],
  setCookies: [],
};

/** Makes one request. A failure is a sample too; only a cancelled request gives none. */
export async function takeSample(
  probe: Probe,
  steering: Steering,
  buffer: Uint8Array<ArrayBuffer>,
): Promise<Taken | undefined> {
  const { url, rules = [], send, signal, onStatus, contains = [], conceal = (text: string) => text } = probe;
  const request = new AbortController();
  const abort = (): void => request.abort();
  const timer = setTimeout(abort, timeLimitMs);
  signal?.addEventListener('abort', abort);
  // Holds the time limit even where `send` ignores its signal.
  const aborted = new Promise<never>((_, reject) => {
    request.signal.addEventListener('abort', () => reject(new Error('timeout')));
  });

  const startedAt = performance.now();
  const sentAt = Date.now();
  const peerOf = ({ address, certificate }: Peer): Peer => ({ address: steering.address ?? address, certificate });
  let head: Head | undefined;
  try {
    const response = await Promise.race([aborted, send(url, request.signal, steering)]);
    onStatus(response.status);
    head = { ...readHead(response, url, rules, conceal), ...peerOf(response) };
    // The header was written between the request and now, and its seconds are rounded down.
    const date = Date.parse(head.headers.get('date') ?? '');
    if (!Number.isNaN(date)) head.clockMs = [date - Date.now(), date + tickMs - sentAt];

    const { body, content } = await Promise.race([aborted, readBody(response.body, buffer, request.signal)]);
    const endedAt = performance.now();
    const { undecoded } = response;
    const type = head.headers.get('content-type');
    const start = decodeText(content.subarray(0, recognisedBytes), type);
    const challenge = findChallenge(response.status, head.headers, start);
    const lacksText = contains.length > 0 && !holdsAll(contains, response.headers, decodeText(content, type));
    const session = readSession(start);
    return {
      sample: { ...head, body: { ...body, undecoded }, challenge, session, lacksText, startedAt, endedAt },
      content,
      readText: undecoded === undefined ? () => conceal(decodeText(content, type)) : undefined,
    };
  } catch (error) {
    if (signal?.aborted) return undefined;
    head ??= { ...noResponse, ...peerOf(error instanceof Error ? (error as Peer) : {}) };
    const cause = printable(truncate(conceal(messageOf(error)), 200));
    return { sample: { ...head, error: cause, startedAt, endedAt: performance.now() } };
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener('abort', abort);
  }
}

function holdsAll(texts: readonly string[], headers: readonly Header[], body: string): boolean {
  // Header names have no case, and HTTP/2 sends them all in lower case.
  const isInHeader = (text: string, { name, value }: Header): boolean =>
    value.includes(text) ||
    (text.toLowerCase().startsWith(`${name.toLowerCase()}:`) && value.startsWith(text.slice(name.length + 1).trim()));
  return texts.every((text) => body.includes(text) || headers.some((header) => isInHeader(text, header)));
}

function readHead(
  response: SurveyResponse,
  url: string,
  rules: readonly NameRule[],
  conceal: (text: string) => string,
): Head {
  const headers = response.headers.map(({ name, value }) => ({ name, value: conceal(value) }));
  const affinityCookies = readResponseCookies(headers, url, rules);
  const cookies = parseSetCookies(headers, url);
  const affinityOf = (name: string): AffinityCookie | undefined =>
    affinityCookies.find((cookie) => cookie.name === name);
  return {
    ...noResponse,
    status: response.status,
    headers: byName(headers),
    headerList: maskHeaders(headers, rules),
    affinityCookies,
    otherCookies: cookies.filter(({ name }) => !isKnownSessionCookie(name) && !affinityOf(name)),
    setCookies: cookies.map((cookie) => ({ ...cookie, notSent: whyNotSent(cookie.attributes, new URL(url)) })),
  };
}

function byName(headers: readonly Header[]): Map<string, string> {
  const groups = [...groupBy(headers, ({ name }) => printable(truncate(name.toLowerCase(), maxNameLength)))];
  return new Map(
    groups.slice(0, maxHeaders).map(([name, repeats]) => {
      const joined = repeats.map(({ value }) => maskValue(name, value).trim()).join(', ');
      return [name, printable(truncate(joined, maxComparedHeaderLength))];
    }),
  );
}

export interface ReadBody {
  body: Body;
  /** Lies in the buffer that it was read into. */
  content: Uint8Array<ArrayBuffer>;
}

/**
 * Reads the start of a body into `buffer`, which has room for `maxBodyBytes`, and hangs up on the rest. The buffer is
 * used again for the next body, since hundreds of large ones would be freed too late.
 */
export async function readBody(
  stream: ReadableStream<Uint8Array> | null,
  buffer: Uint8Array<ArrayBuffer>,
  signal: AbortSignal,
): Promise<ReadBody> {
  const received = stream ? await fill(buffer, stream, signal) : 0;
  const content = buffer.subarray(0, received);
  const digest = new Uint8Array(await crypto.subtle.digest('SHA-256', content));
  const hash = Array.from(digest.subarray(0, 6), (byte) => byte.toString(16).padStart(2, '0')).join('');
  return { body: { hash, bytes: content.length, capped: received > maxBodyBytes }, content };
}

async function fill(buffer: Uint8Array, stream: ReadableStream<Uint8Array>, signal: AbortSignal): Promise<number> {
  const reader = stream.getReader();
  const hangUp = (): void => void reader.cancel().catch(() => undefined);
  signal.addEventListener('abort', hangUp);
  let received = 0;
  while (received <= maxBodyBytes) {
    const { done, value } = await reader.read();
    // After a timeout, the buffer belongs to the next request.
    if (done || signal.aborted) return received;
    buffer.set(value.subarray(0, maxBodyBytes - received), received);
    received += value.length;
  }
  hangUp();
  return received;
}
