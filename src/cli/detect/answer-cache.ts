import QuickLRU from 'quick-lru';
import type { BrowscapProvider } from '../../capabilities/browscap/create-browscap-provider.js';
import type { RequestHeaders } from '../../capabilities/provider.js';
import { agreesWith, type AskedHeaders, WatchedHeaders } from '../../capabilities/request-headers.js';
import { hashText } from '../../text/collections.js';
import { megabyte } from '../../text/read-bytes.js';
import { formatJson, formatJsonStart } from './format.js';
import { type Output, toBuffer } from './output.js';

export type AnswerRequest = (headers: RequestHeaders) => Output;

/** About 5,000 answers. When they are full the cache starts again, so memory stays level. */
const mostBytes = 8 * megabyte;
const bytesPerEntry = 400;
/** Requests with one agent differ in other headers too, such as Accept. */
const mostPerAgent = 8;
const mostSections = 5000;

/** A log repeats a few hundred agents, so an answer is used again while every header that it read is the same. */
export function cacheAnswers<Value>(
  answer: (headers: RequestHeaders) => Value,
  toKeep: (value: Value) => [kept: Value, bytes: number],
): (headers: RequestHeaders) => Value {
  const byAgent = new Map<string, { asked: AskedHeaders; output: Value }[]>();
  /** The hashes of agents that came lately. Many come only once, and keeping their answers would be wasted work. */
  const seen = new Uint32Array(65_536);
  let bytes = 0;

  return (headers) => {
    const agent = headers.get('user-agent') ?? '';
    const kept = byAgent.get(agent) ?? [];
    const found = kept.find(({ asked }) => agreesWith(asked, headers));
    if (found) return found.output;

    const hash = hashText(agent);
    if (seen[hash % seen.length] !== hash) {
      seen[hash % seen.length] = hash;
      return answer(headers);
    }

    const watched = new WatchedHeaders(headers);
    const [output, size] = toKeep(answer(watched));
    // A string cut from the input keeps its whole chunk in memory, and a copy does not.
    const copy = JSON.stringify([agent, [...watched.asked]]);
    const [key, asked] = JSON.parse(copy) as [string, AskedHeaders];
    bytes += size + copy.length + bytesPerEntry;
    if (bytes > mostBytes) {
      byAgent.clear();
      bytes = 0;
    } else {
      byAgent.set(key, [{ asked, output }, ...kept.slice(0, mostPerAgent - 1)]);
    }
    return output;
  };
}

export function keepAsBytes(output: Output): [kept: Output, bytes: number] {
  const bytes = toBuffer(output);
  return [[bytes], bytes.length];
}

/** In JSON, agents that match one section of a browscap.ini get the same answer after their `userAgent` field. */
export function answerBySection(provider: BrowscapProvider, explain: boolean): AnswerRequest {
  const endings = new QuickLRU<number, Buffer>({ maxSize: mostSections / 2 });
  return (headers) => {
    const agent = headers.get('user-agent') ?? '';
    const start = formatJsonStart(agent);
    const section = provider.sectionFor(agent);
    let ending = endings.get(section);
    if (!ending) {
      ending = Buffer.from(formatJson(provider.detect(headers, { explain }), explain).slice(start.length));
      endings.set(section, ending);
    }
    return [start, ending];
  };
}
