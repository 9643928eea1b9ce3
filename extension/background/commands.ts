import type { Commands } from '../messages.js';
import { refreshSets } from './definitions/catalogue.js';
import { refreshTab } from './events/tabs.js';
import { cancelSurvey, startSurvey } from './farm/survey.js';
import { switchServer, undoSwitch } from './farm/switch-server.js';
import { session } from './state/session.js';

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
  refreshTab: ({ tabId }) => refreshTab(tabId),
};
