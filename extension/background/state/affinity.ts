import type { HeldPin } from '../../../src/affinity/held-pins.js';
import { type Scope, type SessionKey } from '../../storage/session-keys.js';
import { announce } from './changes.js';
import { session } from './session.js';

const scopes: Scope[] = ['ordinary', 'private'];
const keyOf = (scope: Scope): SessionKey<readonly HeldPin[]> => `affinity:${scope}`;

export function heldPins(scope: Scope): readonly HeldPin[] {
  return session.read(keyOf(scope)) ?? [];
}

/** The hosts on which the user is pinned to a server. */
export function pinnedHosts(): string[] {
  return [...new Set(scopes.flatMap(heldPins).map(({ origin }) => new URL(origin).host))].sort();
}

/** Some balancers issue a new value with every response, so what a call changes can wait. */
export function holdPins(scope: Scope, pins: readonly HeldPin[], canWait = false): void {
  if (pins === heldPins(scope)) return;
  const hostsBefore = pinnedHosts().join();
  session[canWait ? 'writeLazily' : 'write'](keyOf(scope), pins);
  if (pinnedHosts().join() !== hostsBefore) announce({ kind: 'watchedHosts' });
}

export function forgetPins(isMeant: (scope: Scope, pin: HeldPin) => boolean): void {
  for (const scope of scopes) {
    const kept = heldPins(scope).filter((pin) => !isMeant(scope, pin));
    if (kept.length < heldPins(scope).length) holdPins(scope, kept);
  }
}
