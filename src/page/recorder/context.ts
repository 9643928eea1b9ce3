import type { AffinityEvidence } from '../../affinity/evidence.js';
import type { Renaming } from '../../affinity/former-names.js';
import type { StoredCookie } from '../../http/cookies.js';
import type { SiteSettings } from '../../settings/settings-for.js';
import type { Clock } from '../clock.js';
import type { BrowserName, RequestDetails } from '../events/quirks.js';
import type { Observation } from '../requests/observation.js';
import type { Records } from './records.js';
import type { RecordStore, Scope } from './store.js';

/** What an adapter gives the recorder. */
export interface RecorderOptions {
  browser: BrowserName;
  store: RecordStore;
  clock: Clock;
  settingsOf: (url: URL) => SiteSettings;
  /** The cookie jar: what a tab would send to an address. */
  cookiesFor: (tabId: number, url: string) => Promise<StoredCookie[]>;
  /** Undefined for a tab that has closed. Without this, every tab is an ordinary one. */
  askScope?: (tabId: number) => Promise<Scope | undefined>;
  /** Whether the tab is sending a route's header to this host. */
  sendsRoute?: (tabId: number, host: string) => boolean;
  /** Whether this response will also be reported as `lateResponse`. */
  hearsLateResponse?: (details: RequestDetails) => boolean;
  /** Hears of every page and request, for an adapter that keeps more than the records do. */
  onObservation?: (observation: Observation) => void;
}

/** What the recorder tells its subscribers, after it has written it. */
export type RecorderNews =
  /** What is known about a tab's page has changed. */
  | { kind: 'page'; tabId: number }
  /** The tab may be showing another page than before. */
  | { kind: 'navigated'; tabId: number }
  /** The requests of a tab's page, which come in bursts. */
  | { kind: 'requests'; tabId: number }
  /** Something that any tab may be showing, such as a server's label. */
  | { kind: 'everyTab' }
  /** The hosts on which more events have to be heard. */
  | { kind: 'extraEvents' }
  /** A page or a call was answered, with these affinity cookies. */
  | { kind: 'affinity'; tabId: number; evidence: AffinityEvidence; inDocument?: string }
  /** A new rule has given known servers other names. */
  | { kind: 'renamed'; scope: Scope; renaming: Renaming };

/** What the recorder's parts share. */
export interface RecorderContext extends RecorderOptions {
  records: Records;
  /** When this recorder was made. Events may have been lost between two runs. */
  run: number;
  announce: (news: RecorderNews) => void;
  /** For work that ends later, so that `Recorder.settle` can wait for it. */
  track: (work: Promise<unknown>) => void;
}
