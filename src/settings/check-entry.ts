import * as v from 'valibot';
import { warningAboutLink, warningAboutPattern, warningAboutRule, findLabelClashes } from './warnings.js';
import { linkSchema, ruleSchema, serverSchema, siteSchema } from './schema.js';
import type { SiteLink, SiteRule, SiteServer } from './settings.js';

/** A form's entry as it would be stored, or else the cause for each field that is wrong. */
export type Checked<Entry> = { entry: Entry } | { problems: Map<string, string> };

export function checkRule(draft: SiteRule, others: readonly SiteRule[]): Checked<SiteRule> {
  const checked = check(ruleSchema, draft);
  if ('problems' in checked) return checked;
  const field = draft.header === undefined ? 'cookie' : 'header';
  const warning = warningAboutRule(checked.entry);
  if (warning !== undefined) return refuse(field, warning);
  const patternWarning = warningAboutPattern(checked.entry);
  if (patternWarning !== undefined) return refuse('pattern', patternWarning);
  const identity = ({ site, header, cookie, pattern }: SiteRule): string =>
    JSON.stringify([site, header?.toLowerCase(), cookie?.toLowerCase(), pattern]);
  const isListed = others.some((other) => identity(other) === identity(checked.entry));
  return isListed ? refuse(field, 'this rule is already listed') : checked;
}

export function checkServer(
  draft: SiteServer,
  others: readonly SiteServer[],
  policy: readonly SiteServer[],
): Checked<SiteServer> {
  const checked = check(serverSchema, draft);
  if ('problems' in checked) return checked;
  const { site, name, alias, label, colour, route } = checked.entry;
  if (others.some((other) => other.site === site && other.name === name)) {
    return refuse('name', 'this server is already listed; edit it there');
  }
  if ((alias ?? label ?? colour ?? route) === undefined)
    return refuse('alias', 'give an alias, a label, a colour or a route');
  const servers = [...policy, ...others, checked.entry];
  const clash = findLabelClashes(servers).get(servers.length - 1);
  return clash === undefined ? checked : refuse('label', clash);
}

export function checkLink(draft: SiteLink, others: readonly SiteLink[]): Checked<SiteLink> {
  const checked = check(linkSchema, draft);
  if ('problems' in checked) return checked;
  const warning = warningAboutLink(checked.entry);
  if (warning !== undefined) return refuse('url', warning);
  const isListed = others.some(({ site, url }) => site === checked.entry.site && url === checked.entry.url);
  return isListed ? refuse('url', 'this link is already listed') : checked;
}

export function checkIgnoredSite(typed: string, others: readonly string[]): Checked<string> {
  const checked = check(siteSchema, typed);
  return 'entry' in checked && others.includes(checked.entry) ? refuse('site', 'this site is already listed') : checked;
}

function check<Entry>(schema: v.GenericSchema<Entry>, draft: Entry): Checked<Entry> {
  const result = v.safeParse(schema, draft, { abortPipeEarly: true });
  if (result.success) return { entry: result.output };
  return { problems: new Map(result.issues.map((issue) => [v.getDotPath(issue) ?? 'site', issue.message])) };
}

function refuse(field: string, cause: string): Checked<never> {
  return { problems: new Map([[field, cause]]) };
}

/** Entries are found by what they hold, since another page may have moved them. */
function indexOfEntry<Entry>(list: readonly Entry[], entry: Entry | undefined): number {
  const wanted = JSON.stringify(entry);
  return list.findIndex((other) => JSON.stringify(other) === wanted);
}

export function withoutEntry<Entry>(list: readonly Entry[], entry: Entry | undefined): Entry[] {
  const index = indexOfEntry(list, entry);
  return index < 0 ? [...list] : list.toSpliced(index, 1);
}

/** Takes the place of `replaced` if that is still listed, and otherwise goes first, where a rule is tried first. */
export function withEntry<Entry>(list: readonly Entry[], entry: Entry, replaced?: Entry): Entry[] {
  const index = indexOfEntry(list, replaced);
  return index < 0 ? [entry, ...list] : list.with(index, entry);
}
