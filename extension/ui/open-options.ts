import browser from 'webextension-polyfill';

/**
 * Always in an ordinary window: Firefox gives a private one an empty database of its own.
 * Reported in https://github.com/victrme/Bonjourr/issues/559.
 */
export async function openOptions(hash: string): Promise<void> {
  const url = browser.runtime.getURL(`extension/options/options.html${hash}`);
  const windows = await browser.windows.getAll({ windowTypes: ['normal'] });
  const ordinary = windows.filter(({ incognito }) => !incognito);
  const windowId = (ordinary.find(({ focused }) => focused) ?? ordinary[0])?.id;
  if (windowId === undefined) await browser.windows.create({ url, incognito: false });
  else await Promise.all([browser.tabs.create({ url, windowId }), browser.windows.update(windowId, { focused: true })]);
}

/** A request is named by its tab, so that none of its headers ends up in the browser's history. */
export function workbenchHash(setId?: string, tabId?: number): string {
  const query = new URLSearchParams();
  if (setId) query.set('set', setId);
  if (tabId !== undefined) query.set('tab', String(tabId));
  return query.size > 0 ? `#workbench?${query}` : '#workbench';
}

export function readWorkbenchHash(hash: string): { setId?: string; tabId?: number } {
  const query = new URLSearchParams(hash.split('?')[1]);
  const tab = query.get('tab') ?? '';
  return { setId: query.get('set') ?? undefined, tabId: /^\d{1,10}$/.test(tab) ? Number(tab) : undefined };
}
