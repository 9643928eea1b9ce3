import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import type { NavigationDetails, RequestDetails } from '../../src/page/events/quirks.js';

export const recordingsFolder = join(import.meta.dirname, 'recordings');
export const serverHeader = 'X-ResponseOrigin';
const version = 1;
const ending = '.json.gz';

export type Balancing = 'round-robin' | 'random';
export type Fault = 'database' | 'uploads' | 'sessions' | 'key' | 'delay' | 'clock';

export interface RequestEvent {
  /** `headers` stands for a response that the browser blocked, and so never started. */
  event: 'sent' | 'headers' | 'response' | 'redirect' | 'error';
  details: RequestDetails;
  /** The balancer's count of requests when it passed this one on. A cached response has the turn that fetched it. */
  turn?: number;
}

export interface NavigationEvent {
  event: 'started' | 'committed' | 'pushed' | 'failed';
  details: NavigationDetails;
}

export type RecordedEvent = RequestEvent | NavigationEvent;

/** What the user set out to do. It is there for people who read a recording, and a replay ignores it. */
export interface Step {
  time: number;
  text: string;
  showedFault?: boolean;
}

/** One user's journey in one tab of Chromium. */
export interface Recording {
  name: string;
  application: string;
  servers: string[];
  balancing: Balancing;
  /** Undefined on a healthy farm. */
  fault?: Fault;
  /** How long the delay is, or how wrong the clock. */
  amount?: string;
  /** All the servers, where no one of them is to blame. */
  broken: string[];
  steps: Step[];
  events: RecordedEvent[];
  endedAt: number;
}

export const isRequest = (event: RecordedEvent): event is RequestEvent => 'requestId' in event.details;

export const isPageOrCall = ({ type }: RequestDetails) => type === 'main_frame' || type === 'xmlhttprequest';

export function writeRecording(folder: string, recording: Recording): void {
  const text = JSON.stringify({ version, ...recording });
  writeFileSync(join(folder, recording.name + ending), gzipSync(text, { level: 9 }));
}

export function readRecordings(folder = recordingsFolder): Recording[] {
  const files = readdirSync(folder).filter((file) => file.endsWith(ending));
  if (files.length === 0) throw new Error(`${folder} has no recordings.`);
  return files.sort().map((file) => {
    const recording = JSON.parse(gunzipSync(readFileSync(join(folder, file))).toString());
    if (recording.version !== version) throw new Error(`${file} is of version ${recording.version}, not ${version}.`);
    return recording;
  });
}
