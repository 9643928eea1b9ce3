import browser from 'webextension-polyfill';

/** Always in an ordinary window: Firefox gives a private one an empty database of its own. */
export async function openOptions(hash: string): Promise<void> {
  const url = browser.runtime.getURL(`extension/options/options.html${hash}`);
  const windows = await browser.windows.getAll({ windowTypes: ['normal'] });
  const ordinary = windows.filter(({ incognito }) => !incognito);
  const windowId = (ordinary.find(({ focused }) => focused) ?? ordinary[0])?.id;
  if (windowId === undefined) await browser.windows.create({ url, incognito: false });
  else await Promise.all([browser.tabs.create({ url, windowId }), browser.windows.update(windowId, { focused: true })]);
}
