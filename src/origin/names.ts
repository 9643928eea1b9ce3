import { printable, truncate } from '../text/printable.js';
import { maxHeaderLength, maxNameLength } from './limits.js';

/** Makes a name fit to show. Logs and proxies write `-` for "none". */
export function cleanName(text: string | undefined): string | undefined {
  const name = text?.trim();
  return name && name !== '-' ? printable(truncate(name, maxNameLength)) : undefined;
}

/** A header's text with its repeats, its empty members and those that `isName` refuses taken out. */
export function readFreeText(value: string, isName: (member: string) => boolean = () => true): string | undefined {
  if (!value.includes(',')) return isName(value) ? value : undefined;
  const members = value.split(',').map((member) => member.trim());
  // The last member of a list that was cut short is only a piece of something.
  const whole = value.length >= maxHeaderLength - 1 ? members.slice(0, -1) : members;
  const names = new Set(whole.filter((member) => member !== '' && member !== '-' && isName(member)));
  return names.size === members.length ? value : [...names].join(', ');
}
