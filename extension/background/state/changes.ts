/** What the state tells its subscribers after it has been written. */
export type StateChange =
  /** What a tab shows, or what is known about it. */
  | { kind: 'page'; tabId: number }
  /** The requests of a tab's page. These come in bursts. */
  | { kind: 'requests'; tabId: number }
  /** A server got another label, and any tab may be showing it. */
  | { kind: 'labels' }
  /** The hosts whose requests have to be watched. */
  | { kind: 'watchedHosts' };

const subscribers: ((change: StateChange) => void)[] = [];

/** A subscriber only reads the state, so one change never leads to another. */
export function subscribe(subscriber: (change: StateChange) => void): void {
  subscribers.push(subscriber);
}

export function announce(change: StateChange): void {
  for (const subscriber of subscribers) subscriber(change);
}
