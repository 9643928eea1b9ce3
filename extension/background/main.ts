import { type Commands, handleCommands } from '../messages.js';
import { listen } from './events/listen.js';
import { applySets } from './events/settings.js';
import { forgetClosedTabs, refreshTab, refreshTabs } from './events/tabs.js';
import { endExpiredRoutes } from './farm/end-switches.js';
import { cancelSurvey, closeStaleSurveys, startSurvey } from './farm/survey.js';
import { switchServer, undoSwitch } from './farm/switch-server.js';
import { subscribe } from './state/changes.js';
import { clearHealth, recordWaiting } from './state/health.js';
import { readRecords, setAssignments } from './state/read.js';
import { loadState } from './state/whole-browser.js';
import { paintChange } from './toolbar/paint.js';

const commands: Commands = {
  readRecords: ({ keys }) => readRecords(keys),
  startSurvey,
  cancelSurvey,
  switchServer,
  undoSwitch,
  clearHealth,
  refreshSets: applySets,
  refreshTab: ({ tabId }) => refreshTab(tabId),
};

// An event changes the state, the state announces the change, and the toolbar reads the state.

const ready = loadState();

listen(ready);
handleCommands(commands, ready);
subscribe(paintChange);

void ready.then(resume);

/** Finishes whatever the background may have been stopped in the middle of. */
async function resume(): Promise<void> {
  // Only the first wake since the browser started, as a rule, has any sets to read.
  if (setAssignments()?.outdated ?? !setAssignments()) void applySets();
  closeStaleSurveys();
  // The starts of these calls went with the last background.
  recordWaiting(new Map());
  await forgetClosedTabs();
  void endExpiredRoutes();
  await refreshTabs({ active: true });
}
