import { ExtensionDriver } from '../../scripts/browsers/extension-driver.js';

/** Does something that restarts the extension, which closes its pages, and returns a driver for the new one. */
export async function reattach(driver: ExtensionDriver, restart: () => Promise<unknown>) {
  await driver.inside.close();
  await restart();
  return ExtensionDriver.attach(driver.running);
}
