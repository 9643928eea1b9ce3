import type { AffinityCookie, Header } from '../origin/types.js';

interface BrowserEvent {
  /** The browser's own stamp. Events are delivered in any order, but their stamps follow cause and effect. */
  time: number;
  /** As `documentUrl` gives it. */
  url: string;
  /** 0, or the hidden frame in which a page is prerendered. */
  frame: number;
  /** Which run of the background heard of it. Between two runs, events may have been lost. */
  run: number;
}

interface OfRequest extends BrowserEvent {
  requestId: string;
  method: string;
  /** A site's service worker made the request, and the browser does not say for which tab. */
  byWorker?: boolean;
}

/** A navigation began that may be answered without a request of the tab's own. */
export interface Started extends BrowserEvent {
  kind: 'started';
  /** The browser said that it handed the request to a service worker. */
  handover?: boolean;
}

export interface Message {
  /** Masked. */
  headers: Header[];
  cookies: AffinityCookie[];
  /** A `cookieChecksum` of every cookie, by which a later rule can tell that the browser still holds the same one. */
  cookieChecksums: number[];
}

export interface Sent extends OfRequest, Message {
  kind: 'sent';
}

interface ReceivedResponse extends OfRequest, Message {
  status: number;
  ip?: string;
  fromCache: boolean;
}

export interface Redirected extends ReceivedResponse {
  kind: 'redirected';
  to: string;
}

export interface Responded extends ReceivedResponse {
  kind: 'responded';
}

export interface Failed extends OfRequest {
  kind: 'failed';
  error: string;
}

/** A navigation or a request was given up. */
export interface Abandoned extends BrowserEvent {
  kind: 'abandoned';
  /** Absent where the browser reported only the navigation. The newest request for this address is then meant. */
  requestId?: string;
}

/** A document took its frame: a new one, or a known one out of the back/forward cache or a prerender. */
export interface Committed extends BrowserEvent {
  kind: 'committed';
  documentId: string;
  /** The document is the browser's page for this error. */
  error?: string;
  /** Set once no late event can change it: the id of the document's request, or null for none. */
  madeFrom?: string | null;
}

export type Fact = Started | Sent | Redirected | Responded | Failed | Abandoned | Committed;

/** What is known of a tab's navigations, oldest first. It depends on which facts came, not on their order. */
export type TabHistory = readonly Fact[];
