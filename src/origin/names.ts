import { printable, truncate } from '../text/printable.js';
import { splitList } from './header-lists.js';
import { maxHeaderLength, maxNameLength } from './limits.js';

/** Makes a name fit to show. Logs and proxies write `-` for "none". */
export function cleanName(text: string | undefined): string | undefined {
  const name = text?.trim();
  return name && name !== '-' ? printable(truncate(name, maxNameLength)) : undefined;
}

/** Whether the text has the form of a member of nginx's `$upstream_addr`, which a proxy writes about another machine. */
export function isUpstreamAddress(text: string): boolean {
  return /^(?:unix:|(?:\[[\da-f:.]+\]|\d+\.\d+\.\d+\.\d+):\d+$)/i.test(text);
}

/** The members of a header that holds names. nginx parts its groups of upstream servers with ` : `. */
export function splitNames(value: string): string[] {
  if (!value.includes(',') && !value.includes(' : ')) return [value];
  const members = splitList(value).flatMap((member) => member.split(/ +: +/));
  // The last member of a list that was cut short is only a piece of something, and a later retry may be lost.
  const isCut = value.length >= maxHeaderLength - 1;
  return isCut ? members.slice(0, -1).filter((member) => !isUpstreamAddress(member)) : members;
}
