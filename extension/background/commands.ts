import type { Commands } from '../messages.js';
import { session } from './session.js';

export const commands: Commands = {
  readRecords: ({ keys }) => ({
    records: Object.fromEntries(keys.map((key) => [key, session.read(key)])),
    problem: session.problem(),
  }),
};
