import type { PageView } from '../tabs/view-page.js';
import { isLive } from '../tabs/view-response.js';
import type { CookieChange } from './plan-switch.js';

export interface Switch {
  server: string;
  /** The document that was on screen, which says nothing about the result. */
  fromDocument?: string;
  time: number;
  /** Since the first switch, so that Undo goes all the way back. */
  changes: CookieChange[];
}

export type SwitchOutcome = 'waiting' | 'held' | 'missed' | 'unproven';

/** Whether the page on screen shows that a switch worked. */
export function switchOutcome({ server, fromDocument, time }: Switch, page: PageView): SwitchOutcome {
  const { response, documentId } = page;
  if (documentId === fromDocument) return 'waiting';
  if (!response?.server || !isLive(response) || response.time < time) return 'unproven';
  return response.server.name === server ? 'held' : 'missed';
}
