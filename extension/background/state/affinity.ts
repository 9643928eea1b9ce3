import type { HeldPin } from '../../../src/affinity/held-pins.js';
import { sessionKeys, type Scope } from '../../storage/session-keys.js';
import { announce } from './changes.js';
import { session } from './session.js';

const scopes: Scope[] = ['ordinary', 'private'];

export function heldPins(scope: Scope): readonly HeldPin[] {
  return session.read(sessionKeys.affinity(scope)) ?? [];
}

/** The hosts on which the user is pinned to a server. */
export function pinnedHosts(): string[] {
  return [...new Set(scopes.flatMap(heldPins).map(({ origin }) => new URL(origin).host))].sort();
}

/** Some balancers issue a new value with every response, so what a call changes can wait. */
export function holdPins(scope: Scope, pins: readonly HeldPin[], canWait = false): void {
  if (pins === heldPins(scope)) return;
  const hostsBefore = pinnedHosts().join();
  const key = sessionKeys.affinity(scope);
  if (pins.length === 0) session.remove([key]);
  else if (canWait) session.writeLazily(key, pins);
  else session.write(key, pins);
  if (pinnedHosts().join() !== hostsBefore) announce({ kind: 'watchedHosts' });
}

export function forgetPins(isMeant: (scope: Scope, pin: HeldPin) => boolean): void {
  for (const scope of scopes) {
    const kept = heldPins(scope).filter((pin) => !isMeant(scope, pin));
    if (kept.length < heldPins(scope).length) holdPins(scope, kept);
  }
}
