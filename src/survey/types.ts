import type { Pin } from '../affinity/ledger.js';
import type { AffinityCookie } from '../origin/types.js';

export interface Certificate {
  /** SHA-256, in any one spelling. Certificates are compared by it. */
  fingerprint: string;
  subject?: string;
  issuer?: string;
  /** The end of its validity, in ISO 8601. */
  expires?: string;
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
  /** @deprecated A report never holds a cookie, since it may end up in a log. */
  pin?: AffinityCookie;
  /** How many of its `failures` are requests for which a proxy tried it in vain. They are not in its `count`. */
  tried?: number;
  /** It is clearly slower than the others, which is neither a difference nor a failure. */
  slow?: true;
  /** The name may be a pool's or another tier's. */
  unconfirmed?: true;
}

export interface SurveyedAddress extends Tally {
  address: string;
  /** The servers that answered there. */
  servers: string[];
  certificate?: Certificate;
}

/** A header that looks like the server's name. */
export interface Candidate {
  header: string;
  values: string[];
}

export interface Affinity {
  /** The cookie's name, or `null` if no server gave one to test. */
  cookie: string | null;
  /** Requests with a cookie that were answered. */
  sent: number;
  /** Requests that another server answered than the one whose cookie they carried. */
  strayed: number;
  strays: { from: string; to: string; count: number }[];
  /** Further requests that failed, or whose answer did not show which server gave it. */
  unanswered?: number;
}

export interface Difference {
  /** `status`, `body`, `certificate`, `clock`, or a header's name in lower case. */
  field: string;
  /**
   * By server, as text that is equal where servers agree: the status, a short hash of the body, the certificate, the
   * clock's offset (`+47 s`), or the header's value (`null` where it is missing).
   */
  values: Record<string, string | null>;
  /** The servers that differ from the largest group. Empty where no group is the largest. */
  odd: string[];
  /** For the body or a long header: what each server has at a few places that differ, in the same order. `''` is nothing there. */
  excerpts?: Record<string, string[]>;
  /** For the body: regular expressions for `ignore` that excuse the quoted places. */
  ignore?: string[];
}

/** One of the page's files that has a fault. */
export interface Asset {
  url: string;
  /** The servers whose page refers to it. */
  neededBy: string[];
  /** The servers that did not give it, at least once. `(cache)` is a shared cache that holds an error for it. */
  lacking: string[];
  /** The servers that give other content than most do, or than the page's `integrity` allows. */
  odd: string[];
  /** The `odd` servers' content fails the page's `integrity`, so a browser refuses it. */
  failsIntegrity?: true;
  /** The `odd` servers give it a `Content-Type` for which a browser refuses it. */
  hasWrongType?: true;
  /** The `odd` servers give the same content with other headers. */
  headers?: Difference[];
}

/** Something that the survey could not see. limits.ts explains each. */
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
  | 'body-capped'
  | 'body-undecoded'
  | 'files-refused'
  | 'files-capped'
  | 'files-unchecked'
  | 'files-absent'
  | 'files-ignored';

/** Why requests were turned away. */
export type Refusal =
  /** A redirect to a sign-in page, or a 403. The user's cookies may help. */
  | 'sign-in'
  /** A 401 or a 407. It asks for HTTP credentials, and cookies will not help. */
  | 'credentials'
  /** A bot challenge, whatever its status. The survey must be let through, or go to the servers' own addresses. */
  | 'challenge'
  /** A 404 or a 410. */
  | 'not-found'
  /** A redirect to the very page that was asked for. */
  | 'loop';

export interface Limit {
  code: LimitCode;
  /** For `redirected` and `refused`, where it is known. */
  cause?: Refusal;
  /** For `redirected` and `refused`: the usual status. */
  status?: number;
  /** Where a redirect leads (without its query), the scheme that a 401 asks for, whose challenge it is, the encoding, or which files. */
  detail?: string;
  /** How many files it is about. */
  count?: number;
  /** For `too-few-samples`: the servers that were not compared in full. */
  servers?: string[];
}

export type SurveyState = 'running' | 'done' | 'cancelled' | 'rate-limited' | 'unreachable';

/** What the user asked for, as far as it bears on the verdict and its advice. */
export interface Demands {
  count?: number;
  expected?: number;
  /** A survey that could not tell whether the farm is sound fails. */
  mustTell?: boolean;
}

/** How a wait ended. */
export interface Wait {
  end: 'passed' | 'time-limit' | 'cancelled';
  rounds: number;
  elapsedMs: number;
  /** What the last round showed, or why it was not enough. */
  line: string;
  /** Servers that answered earlier and are gone. They do not count. */
  left?: string[];
  /** Servers that dropped out again after they had come back. */
  unsteady?: string[];
}

/** What one of today's browsers got. */
export interface BrowserAnswer {
  name: string;
  userAgent: string;
  /** 0 if no response came. */
  status: number;
  /** From 1. Browsers that got the same page have the same. */
  variant: number;
  /** What its page has at a few places where the pages differ, in the same order for each browser. */
  excerpts?: string[];
}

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
  /** What tells `servers` apart. The fields from here on are absent while they have nothing to say. */
  groupedBy?: 'name' | 'address' | 'cookie' | 'variant';
  /** Where nothing tells the servers apart: in how many versions the page comes. From two on, `servers` are those. */
  variants?: number;
  demands?: Demands;
  /** With `wait`, `contains` or `expected`: the farm was compared, and met every demand. */
  passed?: boolean;
  wait?: Wait;
  /** The cookie's name, if they are grouped by one. */
  groupingCookie?: string;
  /** The servers that gave the page itself, often enough to compare it. */
  compared?: string[];
  /** What differs and makes no difference to a visitor, such as a start-up time. These do not fail the run. */
  minor?: Difference[];
  /** With `assets`: the page's files that have a fault. */
  assets?: Asset[];
  /** With `assets`: how many files were asked for. */
  filesChecked?: number;
  /** While the files are being checked: how many have been found so far. */
  filesFound?: number;
  /** With `assets`: the files that were not checked on every server. `limits` says why. */
  unchecked?: string[];
  /** The servers that lack one of the `contains` texts. */
  without?: string[];
  /** The largest share of the traffic, from 0 to 1, that a server could have and still have been missed. */
  unseenShare?: number;
  candidates?: Candidate[];
  /** If the survey was given `addresses`. */
  addresses?: SurveyedAddress[];
  affinity?: Affinity;
  /** The servers that lack a file that others have. */
  lacking?: string[];
  /** In a signed-in survey that other servers turned away, the servers that know the session. */
  sessionKnownTo?: string[];
  /** Every page asked for a password, so it may stand in for the page that a user sees. */
  signInForm?: true;
  /** In a comparison of browsers. It is empty if that had to stop. */
  browsers?: BrowserAnswer[];
  /** A shared cache may give one browser another's page. */
  undeclared?: true;
}

/** A report as the extension gets it, with the cookies that lead to each server. */
export interface ReportWithPins extends SurveyReport {
  pins?: Pin[];
}

export interface NodeSurveyReport extends SurveyReport {
  /** Addresses of the host that no request went to, in a survey that was given none. */
  furtherAddresses?: string[];
}
