import { type Commands, handleCommands } from '../messages.js';
import { listen } from './events/listen.js';
import { actOnNews } from './events/news.js';
import { applySets } from './events/settings.js';
import { forgetClosedTabs, refreshTabs } from './events/tabs.js';
import { checkOnEveryServer } from './farm/check.js';
import { compareTabsBrowsers } from './farm/compare-browsers.js';
import { endExpiredRoutes } from './farm/end-switches.js';
import { cancelSurvey, closeStaleSurveys, startSurvey } from './farm/survey.js';
import { switchServer, undoSwitch } from './farm/switch-server.js';
import { readRecords, setAssignments, viewSite } from './state/read.js';
import { recorder } from './state/recorder.js';
import { loadState } from './state/whole-browser.js';
import { paintNews } from './toolbar/paint.js';

const commands: Commands = {
  readRecords: ({ keys }) => readRecords(keys),
  startSurvey,
  cancelSurvey,
  compareBrowsers: compareTabsBrowsers,
  checkRequest: checkOnEveryServer,
  switchServer,
  undoSwitch,
  async clearHealth(order) {
    const { scope, address } = await viewSite(order);
    recorder.health.clear(scope, address.host);
  },
  refreshSets: applySets,
  refreshTab: ({ tabId }) => recorder.tabs.refresh(tabId),
};

// An event goes to the recorder, the recorder announces what has changed, and the toolbar reads the records.

const ready = loadState();

listen(ready);
handleCommands(commands, ready);
recorder.subscribe(paintNews);
recorder.subscribe(actOnNews);

void ready.then(resume);

/** Finishes whatever the background may have been stopped in the middle of. */
async function resume(): Promise<void> {
  // Only the first wake since the browser started, as a rule, has any sets to read.
  if (setAssignments()?.outdated ?? !setAssignments()) void applySets();
  closeStaleSurveys();
  // The starts of these calls went with the last background.
  recorder.health.showWaiting([]);
  await forgetClosedTabs();
  void endExpiredRoutes();
  await refreshTabs({ active: true });
}
