import type { ComponentChildren, JSX } from 'preact';
import type { Settings } from '../../../src/settings/settings.js';
import type { MessageKey } from '../../ui/t.js';

export interface Editing<Entry> {
  /** Absent for a new entry. */
  original?: Entry;
  /** The user's other entries. */
  others: Entry[];
  policy: Entry[];
  save: (entry: Entry) => Promise<void>;
  cancel: () => void;
}

/** One of the lists in the settings, and how it is shown and edited. */
export interface ListKind<Entry> {
  id: 'rules' | 'servers' | 'links' | 'ignoredSites';
  read: (settings: Settings) => Entry[];
  columns: MessageKey[];
  cells: (entry: Entry) => ComponentChildren[];
  /** Tells one entry's buttons from another's. */
  describe: (entry: Entry) => string;
  Form: (editing: Editing<Entry>) => JSX.Element;
}
