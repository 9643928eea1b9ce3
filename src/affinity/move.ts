/** Why a request did not reach the server that the browser was pinned to. */
export type MoveCause =
  // The cookie was sent.
  | 'ignored'
  | 'replaced'
  // It was not sent.
  | 'expired'
  | 'path'
  | 'secure'
  | 'sameSite'
  | 'noCredentials'
  // The browser refused to store it.
  | 'sameSiteNone'
  | 'domain';

/** A pinned user was answered by another server of the same pool. */
export interface Move {
  cause: MoveCause;
  host: string;
  from: string;
  to: string;
  /** The affinity cookie's name. */
  cookie: string;
  /** The cookie's attribute that kept it from being sent, as in `Path=/app`. */
  attribute?: string;
  /** The request's path, where the page made it as a call. */
  call?: string;
}
