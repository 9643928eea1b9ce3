import type { ExtensionDriver } from '../../scripts/browsers/extension-driver.js';
import { waitFor } from '../../scripts/browsers/wait-for.js';
import { firefoxId } from '../../scripts/project.js';

/** Runs an async function body in Firefox's own window, with the extension's internals as `extension`. */
export async function inFirefoxWindow({ running }: ExtensionDriver, body: string) {
  const { connection } = running.browser;
  const tree = await connection.send('browsingContext.getTree', { 'moz:scope': 'chrome' });
  const { result } = await connection.send('script.evaluate', {
    expression: `(async (extension) => { ${body} })(WebExtensionPolicy.getByID('${firefoxId}').extension)`,
    target: { context: tree.result.contexts[0].context },
    awaitPromise: true,
  });
  if (result.type === 'exception') throw new Error(result.exceptionDetails.text);
  return result.result.value;
}

/** Stops the background as the browser does when it is idle, and makes sure that it did stop. */
export async function stopBackground(driver: ExtensionDriver) {
  if (driver.running.name === 'firefox') {
    await waitFor('the background to stop', () =>
      inFirefoxWindow(
        driver,
        `await extension.terminateBackground({ ignoreDevToolsAttached: true, disableResetIdleForTest: true });
         return extension.backgroundState === 'stopped';`,
      ),
    );
    return;
  }

  const session = await driver.inside.createCDPSession();
  let stopped = false;
  session.on('ServiceWorker.workerVersionUpdated', ({ versions }) => {
    stopped ||= versions.some(
      ({ scriptURL, runningStatus }) => scriptURL.startsWith(driver.running.urlOf('')) && runningStatus === 'stopped',
    );
  });
  await session.send('ServiceWorker.enable');
  await waitFor('the background to stop', async () => {
    if (!stopped) await session.send('ServiceWorker.stopAllWorkers');
    return stopped;
  });
  await session.detach();
}

/** Does what the user does on the browser's page for managing extensions. */
export async function setSiteAccess(driver: ExtensionDriver, allowed: boolean) {
  if (driver.running.name === 'chrome') {
    await configureInChrome(driver, { hostAccess: allowed ? 'ON_ALL_SITES' : 'ON_CLICK' });
  } else {
    const change = `{ permissions: [], origins: ['<all_urls>'] }`;
    await inFirefoxWindow(
      driver,
      `await ${firefoxPermissions}.${allowed ? 'add' : 'remove'}(extension.id, ${change}, extension);`,
    );
  }
}

export const firefoxPermissions = `ChromeUtils.importESModule('resource://gre/modules/ExtensionPermissions.sys.mjs').ExtensionPermissions`;

export async function configureInChrome({ running }: ExtensionDriver, configuration: object) {
  const page = await running.browser.newPage();
  await page.goto('chrome://extensions');
  const extensionId = new URL(running.urlOf('')).host;
  await page.evaluate((update) => chrome.developerPrivate.updateExtensionConfiguration(update), {
    extensionId,
    ...configuration,
  });
  await page.close();
}
