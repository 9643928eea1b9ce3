import type { Assignments } from '../../src/capabilities/sets/assignments.js';
import type { KeptAnswer } from '../../src/capabilities/sets/kept-answer.js';
import { tabPrefix, type SessionKey } from './session-keys.js';

export const setKeys = {
  /** The background's copy of the catalogue, which spares it and the popup from opening the database. */
  assignments: 'sets' as SessionKey<Assignments>,
  answers: (tabId: number): SessionKey<KeptAnswer[]> => `${tabPrefix(tabId)}answers`,
};
