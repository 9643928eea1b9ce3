import type { AffinityCookie, Header, NameRule } from '../origin/types.js';

export interface SurveyResponse {
  status: number;
  /** Already decoded, with `Set-Cookie`. */
  headers: readonly Header[];
  body: ReadableStream<Uint8Array> | null;
}

/** Makes one GET, without cookies and following no redirect. */
export type Send = (url: string, signal: AbortSignal) => Promise<SurveyResponse>;

export interface SurveyOptions {
  url: string;
  count?: number;
  rules?: readonly NameRule[];
  /** Cancels the survey, which then resolves with what it has. */
  signal?: AbortSignal;
  send: Send;
  /** Called after each request. Differences and limits are left to the final report. */
  onProgress?: (report: SurveyReport) => void;
}

export interface Tally {
  count: number;
  /** Of all completed requests, from 0 to 1. */
  share: number;
  medianMs: number;
  slowestMs: number;
  /** How many responses had each status. */
  statuses: Record<string, number>;
  /** Statuses from 500, and requests that broke off or ran out of time. */
  failures: number;
  /** Why requests broke off. `timeout` is the survey's own word, and any other is from `send`. */
  errors: { cause: string; count: number }[];
  /** Responses that a shared cache replayed. */
  cached: number;
}

export interface SurveyedServer extends Tally {
  name: string;
  /** The cookie that leads to this server, with its `value` and `attributes`. */
  pin?: AffinityCookie;
}

export interface Difference {
  /** `status`, `body`, or a header's name in lower case. */
  field: string;
  /** By server: the status, the start of the body's SHA-256, or the header's value (`null` where it is missing). */
  values: Record<string, string | null>;
  /** The servers that differ from the largest group. Empty where no group is the largest. */
  odd: string[];
}

/** Something that the survey could not see. docs/survey.md explains each. */
export type LimitCode =
  | 'rate-limited'
  | 'no-names'
  | 'one-server'
  | 'all-cached'
  | 'some-cached'
  | 'too-few-samples'
  | 'redirected'
  | 'refused'
  | 'body-varies'
  | 'body-capped';

export interface Limit {
  code: LimitCode;
  /** For `too-few-samples`: the servers that were not compared in full. */
  servers?: string[];
}

export type SurveyState = 'running' | 'done' | 'cancelled' | 'rate-limited' | 'unreachable';

export interface SurveyReport {
  version: 1;
  url: string;
  state: SurveyState;
  requested: number;
  completed: number;
  /** In order of name. */
  servers: SurveyedServer[];
  /** Responses and failures that name no server. */
  unnamed?: Tally;
  differences: Difference[];
  limits: Limit[];
}
