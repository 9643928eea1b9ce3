import { trustsNavigationEvents } from '../../src/page/events/quirks.js';
import { Recorder } from '../../src/page/recorder/recorder.js';
import { RecordStore } from '../../src/page/recorder/store.js';
import { settingsFor } from '../../src/settings/settings-for.js';

export const tabId = 7;

const events = { sent: 'sent', responded: 'response', redirected: 'redirect', failed: 'error' };
const settings = settingsFor(new URL('http://farm.test'), []);

/** A recorder that hears one tab's events, and can be stopped as a background is. */
export class SimulatedBackground {
  #store = new RecordStore();
  #run = 0;
  #recorder;

  constructor(readonly browser: 'chrome' | 'firefox') {
    this.restart();
  }

  get history() {
    return this.#recorder.records.historyOf(tabId);
  }

  /** Only what was stored outlives a stop. */
  restart() {
    const store = new RecordStore();
    for (const [key, value] of this.#store.entries('')) store.write(key, JSON.parse(JSON.stringify(value)));
    this.#store = store;
    const run = this.#run++;
    this.#recorder = new Recorder({
      browser: this.browser,
      store,
      clock: { now: () => run, after: () => undefined },
      settingsOf: () => settings,
      cookiesFor: async () => [],
      // The records about sites wait for this, and only the history is wanted.
      askScope: () => new Promise(() => undefined),
    });
  }

  hear({ api, step, details }) {
    if (api === 'webRequest') this.#recorder.onRequest(events[step], { ...details });
    else if (step === 'committed' || step === 'pushed' || trustsNavigationEvents(this.browser))
      this.#recorder.onNavigation(step, details);
  }
}
