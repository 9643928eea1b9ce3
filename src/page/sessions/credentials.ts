import { kindOf } from '../../http/cookie-kinds.js';
import { type SetCookie, splitPair } from '../../http/cookies.js';
import { headerValue, type RawHeader } from '../../http/headers.js';
import { isKnownSessionCookie, isSessionCookie } from '../../http/secrets.js';
import { memoise } from '../../text/collections.js';
import type { Credentials } from './session-trace.js';

/** These are named like a session, and come and go without it: against forgery, for a balancer, or for statistics. */
const noSession =
  /[cx]srf|forgery|verification|nonce|correlation|(?:^|[^a-z])state|pkce|verifier|flash|callback|redirect|sticky|affinity|^(?:_hj|__cf|_?_stripe|ai_|sbjs_|intercom-)/i;

const mayHoldSession = memoise((name) => !noSession.test(name) && (isKnownSessionCookie(name) || !kindOf(name)));
const isNamedLikeSession = memoise((name) => mayHoldSession(name) && isSessionCookie(name));

/** A short value is the id of something else, such as a shop. */
const sessionParameter = /[?&;]((?:j|php)?sess(?:ion)?[-_]?id|sid|session)=([^&#;?]{12,})/i;
const maxCredentials = 8;

export const noCredentials: Credentials = {};

/** Adds the cookies that a sign-in hides from scripts, which hold its session whatever they are called. */
export function learnSessionCookies(learnt: string[], setAtSignIn: readonly SetCookie[]): void {
  for (const { name, attributes } of setAtSignIn) {
    const isNew = mayHoldSession(name) && !isNamedLikeSession(name) && !learnt.includes(name);
    if (isNew && attributes.httpOnly && attributes.lifetime !== 0 && learnt.length < maxCredentials) learnt.push(name);
  }
}

/** Turns the sessions in a request or a response into keyed hashes. */
export class CredentialReader {
  /** A page's calls all carry the same cookies. */
  #last = { text: '', names: 0, credentials: noCredentials };

  constructor(private readonly digest: (secret: string) => string) {}

  /** `learnt` are the cookies that a sign-in on this site was seen to set. */
  carried(headers: RawHeader[] | undefined, learnt: readonly string[]): Credentials {
    const [cookies, authorization] = [headerValue(headers, 'cookie'), headerValue(headers, 'authorization')];
    const text = cookies + authorization;
    if (text !== this.#last.text || learnt.length !== this.#last.names) {
      const pairs = cookies.split(';').map(splitPair);
      const sessions = pairs.filter(([name, value]) => value && (isNamedLikeSession(name) || learnt.includes(name)));
      // The other schemes change with each request, or belong to a connection.
      if (/^(?:bearer|token) /i.test(authorization)) sessions.unshift(['Authorization', authorization]);
      this.#last = { text, names: learnt.length, credentials: this.#hashed(sessions) };
    }
    return this.#last.credentials;
  }

  /** Of cookies for several paths, only those that go furthest, since later requests need not carry the others. */
  issued(all: readonly SetCookie[], carried: Credentials, learnt: readonly string[]): Credentials | undefined {
    const cookies = all.filter(({ name }) => isNamedLikeSession(name) || learnt.includes(name));
    if (cookies.length === 0) return undefined;
    const widest = Math.min(...cookies.map(({ attributes }) => attributes.path.length));
    const set = cookies
      .filter(({ attributes }) => attributes.path.length === widest)
      .map(({ name, value, attributes }): [string, string] => [name, attributes.lifetime === 0 ? '' : value]);
    const changes = Object.entries(this.#hashed(set)).filter(([name, hash]) => hash !== (carried[name] ?? ''));
    return changes.length > 0 ? Object.fromEntries(changes) : undefined;
  }

  /** The session in an address, and the address without it. */
  inParameter(url: string): { credentials: Credentials; rest: string } | undefined {
    const [whole, name = '', value] = sessionParameter.exec(url) ?? [];
    if (whole === undefined) return undefined;
    const rest = url.replace(whole, whole.startsWith('?') ? '?' : '');
    return { credentials: this.#hashed([[`?${name}`, value]]), rest };
  }

  #hashed(pairs: [name: string, value: string | undefined][]): Credentials {
    if (pairs.length === 0) return noCredentials;
    return Object.fromEntries(
      pairs.slice(0, maxCredentials).map(([name, value]) => [name.slice(0, 100), value ? this.digest(value) : '']),
    );
  }
}
