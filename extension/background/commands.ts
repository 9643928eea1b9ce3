import type { Commands } from '../messages.js';
import { paint } from './paint.js';
import { refreshSets } from './refresh-sets.js';
import { cancelSurvey, startSurvey } from './surveys.js';
import { session } from './session.js';
import { switchServer, undoSwitch } from './switch-server.js';

export const commands: Commands = {
  readRecords: ({ keys }) => ({
    records: Object.fromEntries(keys.map((key) => [key, session.read(key)])),
    problem: session.problem(),
  }),
  startSurvey,
  cancelSurvey,
  switchServer,
  undoSwitch,
  refreshSets,
  paintTab: ({ tabId }) => paint(tabId),
};
