import { blake2s } from '@noble/hashes/blake2.js';
import { bytesToHex, hexToBytes, randomBytes, utf8ToBytes } from '@noble/hashes/utils.js';
import { oncePerBurst } from '../../../src/page/events/batch-events.js';
import { findLosses } from '../../../src/page/sessions/find-losses.js';
import { addTrace, type SessionRecord, type SessionTrace } from '../../../src/page/sessions/session-trace.js';
import { partsOfKey, type Scope, type SessionKey, sessionKeys } from '../../storage/session-keys.js';
import { announce } from './changes.js';
import { siteOf } from './read.js';
import { session } from './session.js';
import { changeSite, keepRecord } from './sites.js';

/** Requests that ran side by side are judged together, and a burst only once. */
const gatherMilliseconds = 200;

const judgeSoon = oncePerBurst(gatherMilliseconds, recordLosses);

/** A hash that says nothing without its key, which is random and goes when the browser closes. */
export function digestSecret(secret: string): string {
  let key = session.read(sessionKeys.hashKey);
  if (key === undefined) session.write(sessionKeys.hashKey, (key = bytesToHex(randomBytes(32))));
  return bytesToHex(blake2s(utf8ToBytes(secret), { key: hexToBytes(key), dkLen: 6 }));
}

/** Undefined for a site on which no session has been seen. */
export function sessionCookiesOf(scope: Scope, domain: string): string[] | undefined {
  return session.read(sessionKeys.sessions(scope, domain))?.cookieNames;
}

export function recordTrace(scope: Scope, domain: string, trace: SessionTrace, cookieNames: string[]): void {
  const key = sessionKeys.sessions(scope, domain);
  const record = session.read(key) ?? { traces: [], cookieNames, toldHosts: [], changedAt: 0 };
  addTrace(record.traces, trace);
  record.changedAt = trace.time;
  keepRecord(key, record, true);
  judgeSoon(key);
}

/** Each loss is kept with the host of the page that met with it, where the toolbar and the popup look. */
function recordLosses(key: SessionKey<SessionRecord>): void {
  const { scope } = partsOfKey(key);
  const record = session.read(key);
  if (!record) return;
  const found = findLosses(record.traces);
  const toldHosts = [...new Set(found.map(({ pageHost }) => pageHost))];
  for (const host of new Set([...record.toldHosts, ...toldHosts])) {
    const losses = found.filter(({ pageHost }) => pageHost === host);
    if (JSON.stringify(losses) === JSON.stringify(siteOf(scope, host).losses ?? [])) continue;
    changeSite(scope, host, () => ({ losses }));
    session.write(key, { ...record, toldHosts });
    announce({ kind: 'labels' });
  }
}
