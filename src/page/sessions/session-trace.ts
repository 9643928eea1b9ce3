/** Keyed hashes of what identifies a session, by the name of its cookie, header or parameter. */
export type Credentials = Readonly<Record<string, string>>;

/** What one answered request shows about a session. It holds no secret, and no address but a refused one. */
export interface SessionTrace {
  origin: string;
  /** Absent unless the response proves the name. */
  server?: string;
  /** The header or cookie that named the server. Names from two sources may be one server's. */
  source?: string;
  sentAt: number;
  time: number;
  /** A checksum of the address, without its session and its cache busters. */
  address: number;
  outcome: SessionOutcome;
  carried: Credentials;
  /** What the response changed. An empty hash is a deletion. */
  issued?: Credentials;
  /** The session is in the address, as Socket.IO's is. */
  inParameter?: true;
  isPage?: true;
  /** It is for the site's front page, which is mostly open to all. */
  isFront?: true;
  /** Checksums of a sign-in's own path, and of the address to which it led. */
  signIn?: { path?: number; landing?: number };
  /** Present on a refusal, and on an acceptance that changed the session, which may prove to be one. */
  request?: TracedRequest;
}

export type SessionOutcome =
  | 'accepted'
  | 'refused'
  /** A sign-in succeeded, or a handshake opened a session. */
  | 'began'
  | 'signedOut'
  /** What the session may do can have changed: by a write, a renewal or a step of signing in. */
  | 'changed'
  | 'other';

export interface TracedRequest {
  /** The host of the page that it was for. */
  pageHost: string;
  /** The document that made it, if it was a call. */
  documentId?: string;
  path: string;
  status: number;
  isWrite?: true;
  /** The whole address, where it is safe to request again. */
  url?: string;
  /** Where a redirect to sign in led: a checksum of the path, and whether that is this area's own or another site's. */
  signInPage?: { path: number; isApart: boolean };
}

/** What is remembered of a site's sessions. */
export interface SessionRecord {
  /** In order of arrival. */
  traces: SessionTrace[];
  /** Its session cookies that are not named like one. */
  cookieNames: string[];
  /** The hosts whose pages were last told of a loss. */
  toldHosts: string[];
  changedAt: number;
}

const keptTraces = 70;
/** A burst of calls must not push out the sign-in, the pages or the refusals that came before it. */
const keptPlainCalls = 25;
const maxTraces = 100;

/** Runs for every call with a session, so it changes the list in place, and thins it only now and then. */
export function addTrace(traces: SessionTrace[], trace: SessionTrace): void {
  if (traces.push(trace) <= maxTraces) return;
  const refused = new Set(traces.filter(({ outcome }) => outcome === 'refused').map(({ address }) => address));
  const plain = traces.filter(
    ({ outcome, isPage, issued, address }) => outcome === 'accepted' && !isPage && !issued && !refused.has(address),
  );
  const dropped = new Set(plain.slice(0, -keptPlainCalls));
  traces.splice(0, traces.length, ...traces.filter((other) => !dropped.has(other)).slice(-keptTraces));
}
