import browser from 'webextension-polyfill';
import type { HeaderChanges } from '../../../src/survey/tab/survey-headers.js';
import { newFragment } from './survey-events.js';

/** A route's rules have the ids from this one on, and a survey's those below it. */
export const firstRuleId = 1_000_000;

/**
 * Chromium raises this to 30 seconds for an extension from its store. The tests load it unpacked, and cannot show that.
 * See https://developer.mozilla.org/en-US/Add-ons/WebExtensions/API/alarms/create.
 */
const watchdogMinutes = 3 / 60;

/** The ids of the rules that running surveys use. */
const inUse = new Set<number>();
let lastId = 0;

/** One survey's header rules. Each applies only to addresses with a fragment that nothing outside the extension knows. */
export class SurveyRules {
  readonly #origin: string;
  readonly #fragments = new Map<string, Promise<string>>();
  readonly #ids: number[] = [];

  constructor(origin: string) {
    this.#origin = origin;
  }

  /** A fragment that gives one request these changes. */
  async fragmentFor(changes: HeaderChanges, type: 'xmlhttprequest' | 'main_frame'): Promise<string> {
    const key = JSON.stringify([changes, type]);
    const fragment = this.#fragments.get(key) ?? this.#add(changes, type);
    this.#fragments.set(key, fragment);
    return newFragment(await fragment);
  }

  async remove(): Promise<void> {
    await Promise.allSettled(this.#fragments.values());
    for (const id of this.#ids) inUse.delete(id);
    await removeUnusedRules();
  }

  async #add(changes: HeaderChanges, type: 'xmlhttprequest' | 'main_frame'): Promise<string> {
    lastId = (lastId % (firstRuleId - 1)) + 1;
    const id = lastId;
    inUse.add(id);
    this.#ids.push(id);
    const fragment = newFragment();
    const condition = {
      requestMethods: ['get'],
      resourceTypes: [type],
      // The browser may upgrade a page's request to HTTPS, and the rule for one holds no secret.
      ...(type === 'main_frame'
        ? { urlFilter: fragment }
        : { urlFilter: `|${this.#origin}/*${fragment}`, initiatorDomains: [location.host] }),
    };
    // A rule outlives a background that is stopped. The alarm starts it again, and it then removes what is left.
    await browser.alarms.create('survey', { periodInMinutes: watchdogMinutes });
    await browser.declarativeNetRequest.updateSessionRules({
      removeRuleIds: [id],
      addRules: [{ id, condition, action: { type: 'modifyHeaders', ...changes } }],
    });
    return fragment;
  }
}

/** Removes the rules, and so the cookies and credentials, of every survey that is not running. */
export async function removeUnusedRules(): Promise<void> {
  const rules = await browser.declarativeNetRequest.getSessionRules();
  const removeRuleIds = rules.map(({ id }) => id).filter((id) => id < firstRuleId && !inUse.has(id));
  if (removeRuleIds.length > 0) await browser.declarativeNetRequest.updateSessionRules({ removeRuleIds });
  if (inUse.size === 0) await browser.alarms.clear('survey');
}
