import type { Header } from '../http/headers.js';
import type { NameRule } from '../origin/types.js';
import type { SurveyMemory } from './sample/survey-memory.js';
import type { Certificate, SurveyReport } from './types.js';

// What a survey is given, and how it reaches the servers.

/** The other end of a request. `send` may also put these fields on an error that it throws. */
export interface Peer {
  /** The IP address that was connected to. Leave it out if that is a proxy's. */
  address?: string;
  certificate?: Certificate;
}

export interface SurveyResponse extends Peer {
  status: number;
  /** Already decoded, with `Set-Cookie`. */
  headers: readonly Header[];
  /** With its `Content-Encoding` undone. */
  body: ReadableStream<Uint8Array> | null;
  /** An encoding that could not be undone, such as `zstd`. The body is then not compared. */
  undecoded?: string;
}

/** What steers one request to a server. It is empty for a file on another origin than the page's. */
export interface Steering {
  /** One of the survey's `addresses`. Connect to it, keeping the URL's host name for `Host` and SNI. */
  address?: string;
  /** The set of cookies that leads to a server. Send them, in place of any of the same names. */
  cookies?: readonly { name: string; value: string }[];
  /** The first of `cookies`, for a `send` that knows only of one. */
  cookie?: { name: string; value: string };
}

/**
 * Makes one GET, following no redirect and keeping no cookie. `url` is exactly the survey's own for the page, and another
 * absolute URL for one of the page's files. Credentials must not go to another origin than the page's. `headers` are the
 * `Accept` that a browser would send for it, and for a picture a `Range`.
 */
export type Send = (
  url: string,
  signal: AbortSignal,
  steering: Steering,
  headers: Readonly<Record<string, string>>,
) => Promise<SurveyResponse>;

export interface SurveyOptions {
  url: string;
  /** How many requests to make. Without it, the survey goes on until a further server is unlikely. */
  count?: number;
  /** How many servers there are. Without `count`, the survey looks until it has found them. */
  expected?: number;
  /** All of the `expected` servers have been met before, so one that is missing now is not searched for. */
  knowsAllServers?: boolean;
  /** What earlier rounds of a wait have learnt. With it, the survey slows down on a 429 and does not stop. */
  memory?: SurveyMemory;
  /** Texts that each server's body or headers must hold. */
  contains?: readonly string[];
  /** Regular expressions for what may differ, in the body's text and in `name: value` header lines. One that matches a file's path excuses that file. */
  ignore?: readonly string[];
  /** Also asks every server for the files that each server's page leads to. */
  assets?: boolean;
  /** How many of those files are checked at most. */
  maxFiles?: number;
  /** The addresses of files that a browser was seen to load for the page. They are checked too. */
  loadedFiles?: readonly string[];
  /** Whether one of the page's files may be requested. By default, any on the page's site may. */
  mayRequest?: (url: URL) => boolean;
  /** What the report calls a server, by the name that it sends. */
  aliases?: ReadonlyMap<string, string>;
  rules?: readonly NameRule[];
  /** Cancels the survey, which then resolves with what it has. */
  signal?: AbortSignal;
  send: Send;
  /** The requests go to each of these in turn. They are shown as they are written here. */
  addresses?: readonly string[];
  /** Afterwards, tests affinity with further requests. Two cookies are never in flight at once. */
  sticky?: boolean;
  /** `send` adds the user's cookies or credentials, so a server that turns it away does not know the session. */
  signedIn?: boolean;
  /** Masks the user's credentials in each body, header and error, before anything is read or cut from it. */
  conceal?: (text: string) => string;
  /** Called after each request. Differences and limits are left to the final report. */
  onProgress?: (report: SurveyReport) => void;
}
