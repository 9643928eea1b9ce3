// An event changes the state, the state announces the change, and the toolbar reads the state.
import { handleCommands } from '../messages.js';
import { commands } from './commands.js';
import { resumeSets } from './definitions/catalogue.js';
import { listen, onWatchedRequest } from './events/listen.js';
import { forgetClosedTabs, refreshTabs, watchFromStart } from './events/tabs.js';
import { listenOnWatchedHosts } from './events/watched-hosts.js';
import { closeStaleSurveys } from './farm/survey.js';
import { endExpiredRoutes } from './farm/switch-server.js';
import { subscribe } from './state/changes.js';
import { session } from './state/session.js';
import { refreshSettings } from './state/settings.js';
import { paintChange } from './toolbar/paint.js';

const ready = Promise.all([session.load(), refreshSettings()]);

listen(ready);
handleCommands(commands, ready);
subscribe(paintChange);
subscribe(({ kind }) => {
  if (kind === 'watchedHosts') listenOnWatchedHosts(onWatchedRequest);
});
void ready.then(resume);
void ready.then(resumeSets);

/** Finishes whatever the background may have been stopped in the middle of. */
async function resume(): Promise<void> {
  watchFromStart();
  listenOnWatchedHosts(onWatchedRequest);
  closeStaleSurveys();
  await forgetClosedTabs();
  void endExpiredRoutes();
  await refreshTabs({ active: true });
}
