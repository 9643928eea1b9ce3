import { createHash } from 'node:crypto';
import { afterEach, beforeEach, vi } from 'vitest';
import { conductSurvey } from '../../../src/survey/conduct-survey.js';

const realSetImmediate = setImmediate;

export function useFakeClock() {
  beforeEach(() => {
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'performance', 'Date'], now: 1_700_000_000_000 });
    // Real hashing runs on other threads, which would let responses overtake each other by chance.
    vi.spyOn(crypto.subtle, 'digest').mockImplementation(async (name, data) => createHash(name).update(data).digest());
    ids = 0;
  });
  afterEach(() => {
    vi.useRealTimers();
    vi.restoreAllMocks();
  });
}

let ids = 0;

/** A UUID that is new each time, and the same in every run. */
export function nextId() {
  return createHash('md5')
    .update(String(ids++))
    .digest('hex')
    .replace(/(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
}

export function streamOf(text) {
  return new ReadableStream({
    start(controller) {
      controller.enqueue(new TextEncoder().encode(text));
      controller.close();
    },
  });
}

/** Surveys a round robin over `names`. `answer` gives `{status, headers, body, address, certificate}` for each request. */
export async function surveyFake(answer, { names: servers = names, ...options } = {}) {
  let requests = 0;
  const send = async (url, signal, steering, asked) => {
    const index = requests++;
    const name = servers[index % servers.length];
    const answered = await answer({ name, index, url, signal, asked, ...steering });
    const { status = 200, headers = {}, body = 'page', ...peer } = answered ?? {};
    const all = Object.entries({ 'X-ResponseOrigin': name, ...headers }).filter(([, value]) => value !== undefined);
    return {
      ...peer,
      status,
      headers: all.map(([key, value]) => ({ name: key, value: String(value) })),
      body: typeof body === 'string' ? streamOf(body) : body,
    };
  };

  let running = true;
  const survey = conductSurvey({ url: 'https://example.com/', send, ...options }).finally(() => (running = false));
  survey.catch(() => undefined);
  while (running) {
    await new Promise(realSetImmediate);
    if (running) vi.advanceTimersToNextTimer();
  }
  return { ...(await survey), requests };
}

export const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
export const codes = ({ limits }) => limits.map(({ code }) => code);
export const names = ['web-1', 'web-2', 'web-3'];
export const nameless = (headers = {}) => ({ 'X-ResponseOrigin': undefined, ...headers });
export const namesIn = ({ servers }) => servers.map(({ name }) => name);
export const oddOnes = ({ differences }) => differences.map(({ field, odd }) => [field, odd]);
