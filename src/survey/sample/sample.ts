import type { NotSent, SetCookie } from '../../http/cookies.js';
import type { Header } from '../../http/headers.js';
import type { AffinityCookie, Server } from '../../origin/types.js';
import { groupBy } from '../../text/collections.js';
import { compareNames } from '../../text/words.js';
import { tickMs } from '../bounds.js';
import type { Certificate } from '../types.js';

export interface Body {
  hash: string;
  bytes: number;
  capped: boolean;
  /** Dropped from some samples of a large page, to bound memory. */
  text?: string;
  /** It is a picture's size and start, which have no words to compare. */
  isOpaque?: boolean;
  /** The encoding that kept it from being read. */
  undecoded?: string;
}

/** One request's outcome. It holds cookie values, so it never leaves the survey. */
export interface Sample {
  startedAt: number;
  endedAt: number;
  /** 1 before the survey's pause, and 2 after it. */
  round?: number;
  /** Its name, or in a farm without names whatever tells it from the others. */
  server?: string;
  /** Where the name came from. */
  naming?: Server;
  /** The servers that a proxy tried in vain for this request. */
  tried?: string[];
  /** The one that the request was sent to, or else the one that it reached. */
  address?: string;
  certificate?: Certificate;
  status?: number;
  error?: string;
  /** Some cache answered: a shared one, or the server's own. */
  isHit?: boolean;
  /** A shared cache answered, so no server was asked. */
  replayed: boolean;
  /** Masked, by lower-case name. */
  headers: ReadonlyMap<string, string>;
  /** The same as they were sent, for naming the server again once more is known. */
  headerList: readonly Header[];
  /** The least and the most by which the `Date` header's clock can be ahead of this machine's. */
  clockMs?: [least: number, most: number];
  body?: Body;
  /** It is an HTML page, both by its type and by its content. */
  isMarkup?: boolean;
  /** Whose bot challenge it is, or `''` if that is unknown. */
  challenge?: string;
  /** What the page shows of a session: a form with a password, a way to sign in, or a way to sign out. */
  session?: 'form' | 'out' | 'in';
  /** One of the survey's `contains` texts is neither in its body nor in its headers. */
  lacksText?: boolean;
  affinityCookies: readonly AffinityCookie[];
  otherCookies: readonly SetCookie[];
  /** Every cookie that it set, sessions' too. Their values are used only by the affinity test. */
  setCookies: readonly (SetCookie & { notSent?: NotSent })[];
}

/** Stands for whoever gave the answers that name no server. */
export const unnamedServer = '(unnamed)';

/** Stands for a cache that replays a page. The server that filled it may have been updated since. */
export const sharedCache = '(cache)';

/** In order of name. */
export function groupByServer(samples: readonly Sample[]): Map<string, Sample[]> {
  return new Map([...groupBy(samples, ({ server }) => server)].sort(([a], [b]) => compareNames(a, b)));
}

/** Whether a server of the farm answered this very request, as against a cache, a rate limit or a bot filter. */
export function isDirect({ status, replayed, challenge }: Sample): boolean {
  return status !== undefined && status !== 429 && !replayed && challenge === undefined;
}

/** Whether a value that is steady over these samples has shown that it is no clock. */
export function spansTick(samples: readonly Sample[]): boolean {
  const lastStart = Math.max(...samples.map(({ startedAt }) => startedAt));
  return samples.some(({ endedAt }) => lastStart - endedAt >= tickMs);
}
