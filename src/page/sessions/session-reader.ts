import QuickLRU from 'quick-lru';
import { keptPath } from '../../http/addresses.js';
import { parseSetCookies } from '../../http/cookies.js';
import { splitRequestUrl, type Target } from '../../http/domains.js';
import { isRedirect, isSuccess, locationOf } from '../../http/responses.js';
import { isSignInPage, type SessionStep, sessionStepOf } from '../../http/sign-in.js';
import { hashText } from '../../text/collections.js';
import type { NamedExchange } from '../events/name-exchange.js';
import { repeatableUrl } from '../requests/observation.js';
import { CredentialReader, learnSessionCookies, noCredentials } from './credentials.js';
import { replacedBy } from './session-story.js';
import type { Credentials, SessionOutcome, SessionTrace, TracedRequest } from './session-trace.js';

/** Whom a request was for. */
export type Asker = Pick<TracedRequest, 'pageHost' | 'documentId'>;

interface SessionAnswer {
  status: number;
  isWrite: boolean;
  isPage: boolean;
  step?: SessionStep;
  /** Where a redirect leads. */
  location?: string;
  carried: Credentials;
  issued?: Credentials;
  inParameter: boolean;
}

const refusals = [400, 401, 403, 419];
/** A write can be refused for what its body holds, which is not seen. Only these are about the session. */
const refusalsOfWrites = [401, 419];
const handshakeMilliseconds = 10_000;
const cacheBuster = /(?<=[?&])(?:_|t|ts|cb|timestamp)=[^&]*/g;

/** Reads what pages and calls show about their sessions. */
export class SessionReader {
  readonly #credentials: CredentialReader;
  /** The latest answer to each call. A session that turns up in the next call's address was in that answer's body. */
  readonly #handshakes = new QuickLRU<number, SessionTrace>({ maxSize: 50 });
  readonly #parameters = new QuickLRU<string, true>({ maxSize: 50 });

  /** `digest` is a keyed hash. */
  constructor(digest: (secret: string) => string) {
    this.#credentials = new CredentialReader(digest);
  }

  /**
   * The trace of a live response or redirect, after that of the handshake which it shows to have been one.
   * `learnt` are the site's session cookies of unusual names, to which a sign-in adds.
   */
  read(exchange: NamedExchange, target: Target, asker: Asker, learnt: string[]): SessionTrace[] {
    const { details, sent, headers, naming } = exchange;
    const { url, method, timeStamp: time, statusCode: status = 0 } = details;
    const query = url.includes('?') ? url.slice(url.indexOf('?')) : '';
    const parameter = this.#credentials.inParameter(url);
    const isWrite = method !== 'GET' && method !== 'HEAD';
    const step = sessionStepOf(method, target.path, query);

    const cookies = parameter ? [] : parseSetCookies(headers, url);
    if (step === 'signIn' && (isWrite || isRedirect(status))) learnSessionCookies(learnt, cookies);
    const carried = parameter?.credentials ?? this.#credentials.carried(sent?.requestHeaders, learnt);
    const answer: SessionAnswer = {
      status,
      // A link from a mail, or from another site, signs in as a form does.
      isWrite: isWrite || (step === 'signIn' && /[?&](?:token|code|ticket|user(?:name)?)=/i.test(query)),
      isPage: asker.documentId === undefined,
      step,
      location: isRedirect(status) ? locationOf(headers, url) : undefined,
      carried,
      issued: this.#credentials.issued(cookies, carried, learnt),
      inParameter: parameter !== undefined,
    };

    // Two different names settle the doubt about a header that had shown one value.
    const server = (naming.server?.unconfirmed ?? 'oneValue') === 'oneValue' ? naming.server : undefined;
    const trace: SessionTrace = {
      origin: target.site.origin,
      server: server?.name,
      source: server?.source,
      sentAt: sent?.timeStamp ?? time,
      time,
      address: checksumOf(parameter?.rest ?? url),
      outcome: outcomeOf(answer, target),
      carried,
      issued: answer.issued,
    };
    if (answer.isPage) trace.isPage = true;
    if (parameter) trace.inParameter = true;
    if (target.path === '/' && query === '') trace.isFront = true;
    if (trace.outcome === 'began') {
      trace.signIn = { path: hashText(target.path), landing: checksumOf(answer.location ?? '') };
    }
    if (trace.outcome === 'refused' || (trace.outcome === 'accepted' && replacedBy(trace).length > 0)) {
      const signInPage = signInPageOf(answer, target);
      const request = { path: keptPath(target.path), url: repeatableUrl(details), status, signInPage };
      trace.request = { ...asker, ...request, isWrite: isWrite || undefined };
    }

    if (answer.isPage) return [trace];
    if (parameter) return [...this.#handshakeOf(trace), trace];
    if (isAccepted(status) && server) this.#handshakes.set(trace.address, trace);
    return [trace];
  }

  #handshakeOf({ address, carried, time }: SessionTrace): SessionTrace[] {
    const session = Object.values(carried).join();
    if (this.#parameters.has(session)) return [];
    this.#parameters.set(session, true);
    const handshake = this.#handshakes.get(address);
    this.#handshakes.delete(address);
    if (!handshake || time - handshake.time > handshakeMilliseconds) return [];
    const opened = { outcome: 'began', carried: noCredentials, issued: carried, inParameter: true } as const;
    return [{ ...handshake, ...opened, request: undefined }];
  }
}

function outcomeOf(answer: SessionAnswer, target: Target): SessionOutcome {
  const { status, isWrite, step, location, inParameter } = answer;
  if (step === 'signOut') return 'signedOut';
  if (status === 419) return 'refused';
  if (step === 'signIn' && hasSignedIn(answer, target)) return 'began';
  // Showing the form to sign in changes nothing.
  if (step !== undefined) return isWrite || location !== undefined || step === 'renewal' ? 'changed' : 'other';

  if (isWrite && !inParameter) {
    if (refusalsOfWrites.includes(status)) return 'refused';
    return status >= 400 && status < 500 ? 'other' : 'changed';
  }
  if (refusals.includes(status) || signInPageOf(answer, target)) return 'refused';
  return isAccepted(status) ? 'accepted' : 'other';
}

/** A sign-in that works sets a session. One that fails mostly shows its form again, and may renew the cookie it had. */
function hasSignedIn(
  { status, isWrite, isPage, location, carried, issued = {} }: SessionAnswer,
  { site }: Target,
): boolean {
  const names = Object.keys(issued).filter((name) => issued[name] !== '');
  if (names.length === 0) return false;
  if (location === undefined)
    return isWrite && isAccepted(status) && (!isPage || names.some((name) => !(name in carried)));
  const landing = splitRequestUrl(location);
  const goesOn = landing?.site.domain !== site.domain || sessionStepOf('GET', landing.path, '') !== undefined;
  return !goesOn && !/error|fail|invalid|denied/i.test(location.slice(site.origin.length));
}

function signInPageOf({ location }: SessionAnswer, { site, path }: Target): TracedRequest['signInPage'] {
  const to = location === undefined ? undefined : splitRequestUrl(location);
  if (location === undefined || !to) return undefined;
  const isElsewhere = to.site.host !== site.host;
  // The words may be the request's own, as where a slash is added to `/auth/profile`.
  const isSameName = path.length > 1 && to.path.startsWith(path);
  if (isSameName || !isSignInPage(isElsewhere ? to.site.host : '', to.path, location)) return undefined;
  return { path: hashText(to.path), isApart: isElsewhere || to.path.split('/')[1] === path.split('/')[1] };
}

function checksumOf(url: string): number {
  const bare = url.includes('#') ? url.slice(0, url.indexOf('#')) : url;
  return hashText(bare.includes('?') ? bare.replace(cacheBuster, '').replace(/[?&]+/g, '&').replace(/&$/, '') : bare);
}

function isAccepted(status: number): boolean {
  return isSuccess(status) || status === 304;
}
