import { parseSetCookies, whyNotSent } from '../../http/cookies.js';
import { type Header, headerValue, maxHeaders, maxNameLength } from '../../http/headers.js';
import { isHtml } from '../../http/responses.js';
import { isKnownSessionCookie, maskValue } from '../../http/secrets.js';
import { maskHeaders } from '../../origin/fields.js';
import { readResponseCookies } from '../../origin/read-cookies.js';
import type { AffinityCookie, NameRule } from '../../origin/types.js';
import { groupBy } from '../../text/collections.js';
import { messageOf } from '../../text/input-error.js';
import { printable, truncate } from '../../text/printable.js';
import { maxBodyBytes, maxComparedHeaderLength, maxFileBytes, pictureBytes, tickMs, timeLimitMs } from '../bounds.js';
import type { Peer, Steering, SurveyOptions, SurveyResponse } from '../options.js';
import { decodeText } from './decode-text.js';
import { findChallenge, readSession, recognisedBytes } from './recognise-page.js';
import type { Body, Sample } from './sample.js';

export interface Probe extends SurveyOptions {
  /** Called as soon as the status is in, before the body. */
  onStatus: (status: number) => void;
}

/** What one request asks for. */
export interface Wanted {
  url: () => string;
  accept: string;
  /** Further headers of the request. */
  headers?: Readonly<Record<string, string>>;
  /** The surveyed page, one of its files, or the start of one. */
  part: 'page' | 'file' | 'start';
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
  wanted: Wanted,
  steering: Steering,
  buffer: Uint8Array<ArrayBuffer>,
): Promise<Taken | undefined> {
  const { rules = [], send, signal, onStatus, conceal = (text: string) => text } = probe;
  const { accept, part } = wanted;
  const url = wanted.url();
  const contains = (part === 'page' && probe.contains) || [];
  const asked = {
    Accept: accept,
    ...wanted.headers,
    ...(part === 'start' && { Range: `bytes=0-${pictureBytes - 1}` }),
  };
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
    const response = await Promise.race([aborted, send(url, request.signal, steering, asked)]);
    onStatus(response.status);
    head = { ...readHead(response, url, rules, conceal), ...peerOf(response) };
    // The header was written between the request and now, and its seconds are rounded down.
    const date = Date.parse(head.headers.get('date') ?? '');
    if (!Number.isNaN(date)) head.clockMs = [date - Date.now(), date + tickMs - sentAt];

    const size = part === 'start' ? wholeSizeOf(response) : undefined;
    // A server may answer a request for a range with the whole file, and an empty file has no range to give.
    if (size !== undefined) head.status = 200;
    const limit = size === undefined ? (part === 'file' ? maxFileBytes : maxBodyBytes) : Math.min(size, pictureBytes);
    const { body, content } = await Promise.race([aborted, readBody(response.body, buffer, limit, request.signal)]);
    if (size !== undefined && size > pictureBytes) body.hash += `-${size}`;
    if (size !== undefined) body.capped = false;
    const endedAt = performance.now();

    const { undecoded } = response;
    const type = head.headers.get('content-type');
    const isMarkup = isHtml(type) && /^\s*<(?!!--\s*\n)|<html/i.test(decodeText(content.subarray(0, 1024), type));
    const start = part === 'page' || isMarkup ? decodeText(content.subarray(0, recognisedBytes), type) : '';
    const challenge = findChallenge(response.status, head.headers, start);
    const lacksText = contains.length > 0 && !holdsAll(contains, response.headers, decodeText(content, type));
    const isOpaque = part === 'start';
    const facts = { challenge, session: readSession(start), lacksText, isMarkup, startedAt, endedAt };
    return {
      sample: { ...head, ...facts, body: { ...body, undecoded, isOpaque } },
      content,
      readText: undecoded === undefined && !isOpaque ? () => conceal(decodeText(content, type)) : undefined,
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

/** The size of the file whose start was asked for, if the answer is that file and says so. */
function wholeSizeOf({ status, headers }: SurveyResponse): number | undefined {
  const ranged =
    status === 206 || status === 416 ? /\/(\d+)$/.exec(headerValue(headers, 'content-range'))?.[1] : undefined;
  const isPlain = status === 200 && headerValue(headers, 'content-encoding') === '';
  const size = ranged ?? (isPlain ? /^\d+$/.exec(headerValue(headers, 'content-length'))?.[0] : undefined);
  return size === undefined ? undefined : Number(size);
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

/**
 * Reads a body up to `limit`, and hangs up on the rest. It goes into `buffer` if it fits. That is used again for the next
 * body, since hundreds of large ones would be freed too late.
 */
async function readBody(
  stream: ReadableStream<Uint8Array> | null,
  buffer: Uint8Array<ArrayBuffer>,
  limit: number,
  signal: AbortSignal,
): Promise<{ body: Body; content: Uint8Array<ArrayBuffer> }> {
  const reader = stream?.getReader();
  const hangUp = (): void => void reader?.cancel().catch(() => undefined);
  signal.addEventListener('abort', hangUp);
  let room = buffer;
  let received = 0;
  while (reader && received <= limit) {
    const { done, value } = await reader.read();
    // After a timeout, the buffer belongs to the next request.
    if (done || signal.aborted) break;
    const piece = value.subarray(0, limit - received);
    if (received + piece.length > room.length) {
      room = new Uint8Array(limit);
      room.set(buffer);
    }
    room.set(piece, received);
    received += value.length;
  }
  if (received > limit) hangUp();

  const content = room.subarray(0, Math.min(received, limit));
  const digest = new Uint8Array(await crypto.subtle.digest('SHA-256', content));
  const hash = Array.from(digest.subarray(0, 6), (byte) => byte.toString(16).padStart(2, '0')).join('');
  return { body: { hash, bytes: content.length, capped: received > limit }, content };
}
