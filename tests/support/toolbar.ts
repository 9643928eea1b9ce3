import { expect } from '@playwright/test';
import { inFirefoxWindow } from './browser-controls.js';
import type { TestTab } from './test-tab.js';

const poll = { intervals: [25, 50, 100, 200] };

/** The badge's two colours, as `#rrggbb`. */
export function badgeColours({ driver, id }: TestTab) {
  return driver.inside.evaluate(async (tabId) => {
    const hex = (parts) => `#${parts.slice(0, 3).reduce((all, part) => all + part.toString(16).padStart(2, '0'), '')}`;
    return {
      ground: hex(await chrome.action.getBadgeBackgroundColor({ tabId })),
      ink: hex(await chrome.action.getBadgeTextColor({ tabId })),
    };
  }, id);
}

/** Polls the marks on a tab's icon: `plain`, `marked`, `routed` or `marked-routed`. Call it before the icon changes. */
export async function watchIcon(tab: TestTab) {
  const fileOf = tab.driver.running.name === 'firefox' ? () => iconInFirefox(tab) : await iconInChrome(tab);
  return () => expect.poll(async () => /icons\/([a-z-]+)-\d+\.png/.exec(await fileOf())?.[1] ?? 'plain', poll);
}

function iconInFirefox({ driver, id }: TestTab) {
  return inFirefoxWindow(
    driver,
    `const { global } = ChromeUtils.importESModule('resource://gre/modules/ExtensionParent.sys.mjs').ExtensionParent.apiManager;
     return JSON.stringify(global.browserActionFor(extension).action.getProperty(global.tabTracker.getTab(${id}), 'icon'));`,
  );
}

/**
 * Chromium has no way to read an icon back. This notes each one that it accepted, with the document then on screen, since
 * a commit resets the icon. The calls still reach the browser.
 */
async function iconInChrome({ driver, id }: TestTab) {
  const { browser, urlOf } = driver.running;
  const target = browser
    .targets()
    .findLast((other) => other.type() === 'service_worker' && other.url().startsWith(urlOf('')));
  const evaluate = async (expression: string) => {
    const session = await target.createCDPSession();
    const { result } = await session.send('Runtime.evaluate', { expression, awaitPromise: true });
    await session.detach();
    return result.value;
  };
  const keyOf = `async (tabId) => (await chrome.webNavigation.getFrame({ tabId, frameId: 0 }))?.documentId`;
  await evaluate(`globalThis.icons ??= (() => {
    const setIcon = chrome.action.setIcon.bind(chrome.action);
    chrome.action.setIcon = async ({ tabId, path }) => {
      const file = path[16];
      await setIcon({ tabId, path });
      icons[await (${keyOf})(tabId)] = file;
    };
    return {};
  })()`);
  return () => evaluate(`(${keyOf})(${id}).then((key) => icons[key] ?? '')`);
}
