import { blake2s } from '@noble/hashes/blake2.js';
import { bytesToHex, hexToBytes, randomBytes, utf8ToBytes } from '@noble/hashes/utils.js';
import type { Target } from '../../http/domains.js';
import { oncePerBurst } from '../clock.js';
import type { NamedExchange } from '../events/name-exchange.js';
import { noCredentials } from '../sessions/credentials.js';
import { findLosses } from '../sessions/find-losses.js';
import { type Asker, SessionReader } from '../sessions/session-reader.js';
import { addTrace, type SessionRecord } from '../sessions/session-trace.js';
import type { RecorderContext } from './context.js';
import type { SiteKeeper } from './site-keeper.js';
import { partsOfKey, type RecordKey, recordKeys, type Scope } from './store.js';

/** Requests that ran side by side are judged together, and a burst only once. */
const gatherMilliseconds = 200;

/** Keeps what pages and calls show about the user's sessions, and the losses that follow from it. */
export class SessionFollower {
  readonly #readers: Record<Scope, SessionReader>;
  readonly #judgeSoon: (key: RecordKey<SessionRecord>) => void;

  constructor(
    private readonly context: RecorderContext,
    private readonly sites: SiteKeeper,
  ) {
    const digest = (secret: string): string => this.#digest(secret);
    this.#readers = { ordinary: new SessionReader(digest), private: new SessionReader(digest) };
    this.#judgeSoon = oncePerBurst(context.clock, gatherMilliseconds, (key) => this.#judge(key));
  }

  /** Says whether the host's calls have to be heard with their cookies. */
  add(scope: Scope, exchange: NamedExchange, target: Target, asker: Asker): boolean {
    const { details, naming } = exchange;
    if (naming.replayed || details.method === 'OPTIONS') return false;
    const key = recordKeys.sessions(scope, target.site.domain);
    const known = this.context.store.read(key);
    if (!naming.server && !known) return false;
    const record = known ?? { traces: [], cookieNames: [], toldHosts: [], changedAt: 0 };

    let needsCookies = false;
    for (const trace of this.#readers[scope].read(exchange, target, asker, record.cookieNames)) {
      const hasSession = trace.carried !== noCredentials || trace.issued !== undefined;
      needsCookies ||= !trace.inParameter && (hasSession || trace.outcome === 'refused');
      // Even without a session in sight, a sign-out or a write can explain a later refusal.
      if (!hasSession && (!known || trace.outcome === 'accepted' || trace.outcome === 'other')) continue;
      addTrace(record.traces, trace);
      record.changedAt = trace.time;
      this.sites.keep(key, record, true);
      this.#judgeSoon(key);
    }
    return needsCookies;
  }

  /** A hash that says nothing without its key, which is random and goes when the browser closes. */
  #digest(secret: string): string {
    const { store } = this.context;
    let key = store.read(recordKeys.hashKey);
    if (key === undefined) store.write(recordKeys.hashKey, (key = bytesToHex(randomBytes(32))));
    return bytesToHex(blake2s(utf8ToBytes(secret), { key: hexToBytes(key), dkLen: 6 }));
  }

  /** Each loss is kept with the host of the page that met with it, where the toolbar and the popup look. */
  #judge(key: RecordKey<SessionRecord>): void {
    const { store, records, announce } = this.context;
    const { scope } = partsOfKey(key);
    const record = store.read(key);
    if (!record) return;
    const found = findLosses(record.traces);
    const toldHosts = [...new Set(found.map(({ pageHost }) => pageHost))];
    for (const host of new Set([...record.toldHosts, ...toldHosts])) {
      const losses = found.filter(({ pageHost }) => pageHost === host);
      if (JSON.stringify(losses) === JSON.stringify(records.siteOf(scope, host).losses ?? [])) continue;
      this.sites.changeSite(scope, host, { losses });
      store.write(key, { ...record, toldHosts });
      announce({ kind: 'everyTab' });
    }
  }
}
