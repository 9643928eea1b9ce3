import type { PageView } from './view-page.js';

export interface Repeatable {
  url: string;
  /** The page came by POST, or nobody saw how, so the site's root stands in for it. */
  isRoot: boolean;
}

/** The address that is safe to request again for a page. */
export function repeatableAddress({ address, method, noName }: PageView): Repeatable | undefined {
  if (!address || noName === 'ignored' || noName === 'noAccess' || noName === 'browserPage') return undefined;
  const isRoot = method !== 'GET';
  return { url: address.origin + (isRoot ? '/' : address.pathname + address.search), isRoot };
}
