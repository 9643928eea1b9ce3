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
