import { printable, truncate } from '../text/printable.js';
import type { Detection } from './provider.js';

export interface BrowserDescription {
  name?: string;
  version?: string;
  platform?: string;
}

/** What definition files write where they don't know. */
const placeholder = /^(?:|unknown|default|default ?browser|default ?properties|0+(?:\.0+)*)$/i;

const longestPart = 60;

/** The browser as any provider sees it, in the provider's own spelling, safe to show on one line. */
export function describeBrowser({ capabilities }: Detection): BrowserDescription {
  function read(capability: string): string | undefined {
    const value = capabilities.get(capability);
    if (typeof value !== 'string' && typeof value !== 'number') return undefined;
    const text = truncate(printable(String(value)).trim(), longestPart);
    return placeholder.test(text) ? undefined : text;
  }

  const name = read('browser');
  const version = name && (read('version') ?? read('majorversion') ?? read('majorver'));
  return { name, version: version?.replace(/(?:\.0)+$/, ''), platform: read('platform') };
}
