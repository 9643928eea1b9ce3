import * as v from 'valibot';
import type { NameRule } from '../origin/types.js';
import { compileRegex } from '../regex/compile-regex.js';
import { InputError, orInputError } from '../text/input-error.js';
import { parseSettings } from './read-settings.js';
import { settingsFor, type SiteSettings } from './settings-for.js';
import { currentVersion, type Settings, type SiteRule } from './settings.js';

/** A rule as Options exports it. Without a `site` it applies everywhere. */
export type ExportedRule = Omit<SiteRule, 'site'> & { site?: string };

export interface SettingsOptions {
  /** Tried before those of `settings`. */
  rules?: readonly (NameRule | ExportedRule)[];
  /** A file exported from Options, as `JSON.parse` gives it. */
  settings?: unknown;
}

const nameRule = v.object(
  {
    from: v.picklist(['header', 'cookie'], 'must be "header" or "cookie"'),
    name: v.string('must be text'),
    pattern: v.optional(v.string('must be text')),
  },
  'is missing',
);

/** Checks the options once, and says what applies to each address. Throws an `InputError` for bad ones. */
export function readSettingsOptions({ rules = [], settings }: SettingsOptions): (url?: URL) => SiteSettings {
  if (!Array.isArray(rules)) throw new InputError('rules must be a list; give a whole exported file as settings');
  const own = (rules as unknown[]).map(readRule);
  const file = settings === undefined ? [] : [readExport(settings)];
  const entries = [...own, ...file].flatMap((layer) => ('from' in layer ? [] : [...layer.rules, ...layer.servers]));

  return (url) => {
    if (!url && entries.some(({ site }) => site !== '*')) {
      throw new InputError('the rules and settings apply by site, so the response needs its whole address as url');
    }
    const address = url ?? new URL('http://unknown.invalid');
    const site = settingsFor(address, file);
    const first = own.flatMap((rule) => ('from' in rule ? rule : settingsFor(address, [rule]).rules));
    return { ...site, rules: [...first, ...site.rules] };
  };
}

/** The rules for an address, strongest first, and its servers' aliases by the name that each server gives. */
export function siteSettingsOf(
  options: SettingsOptions,
  url: URL | string | undefined,
): { rules: NameRule[]; aliases: Map<string, string> } {
  const address = url !== undefined && URL.canParse(url) ? new URL(url) : undefined;
  const { rules, servers } = readSettingsOptions(options)(address);
  return { rules, aliases: new Map([...servers].flatMap(([name, { alias }]) => (alias ? [[name, alias]] : []))) };
}

function readExport(value: unknown): Settings {
  if (typeof value === 'string' || value instanceof Uint8Array) {
    throw new InputError('settings must be the exported file as JSON.parse gives it, and not its path or its text');
  }
  return parseSettings(value, (problem) => new InputError(problem.replace(/^(?!settings )/, 'settings.')));
}

/** An exported rule is checked and matched as a file that holds it alone. */
function readRule(rule: unknown, index: number): NameRule | Settings {
  const place = `rules[${index}]`;
  if (typeof rule !== 'object' || rule === null) {
    throw new InputError(`${place}: must be an object, such as { from: 'header', name: 'X-Pod' }`);
  }
  if ('from' in rule || 'name' in rule) return readNameRule(rule, place);
  const file = { version: currentVersion, rules: [{ site: '*', ...rule }] };
  return parseSettings(file, (problem) => new InputError(problem.replace('rules[0]', place)));
}

function readNameRule(rule: object, place: string): NameRule {
  const { success, output, issues } = v.safeParse(nameRule, rule);
  if (!success) throw new InputError(`${place}.${v.getDotPath(issues[0]) ?? ''}: ${issues[0].message}`);
  const regex = orInputError(() => compileRegex(output.pattern ?? ''));
  if (regex instanceof InputError) throw new InputError(`${place}.pattern: ${regex.reason}`);
  return output;
}
