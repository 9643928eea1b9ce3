import type { Agent } from './parse-agent.js';
import { versionRank } from './support-table.js';

/** The first major version without NPAPI plug-ins, and so without Java. Before it, that depends on what is installed. */
const pluginsEnd = new Map([
  ['Firefox', 53],
  ['Safari', 12],
]);
const chromiumPluginsEnd = 45;

/** What browscap.ini has asked since the 1990s. As there, it is what the browser can do, not what its user allows. */
export function classicCapabilities(agent: Agent): Record<string, boolean | null> {
  const { name, engine, platform, crawler, version = '0' } = agent;
  const explorer = engine === 'Trident';
  const known = !crawler && engine !== undefined && !(explorer && versionRank(version) < 400);
  const desktopExplorer = explorer && platform === 'Windows' && !/IEMobile|Windows CE/.test(agent.text);
  const ifKnown = (value: boolean | null): boolean | null => (known ? value : null);
  // Its pocket editions had some of these.
  const explorerOnly = ifKnown(explorer && !desktopExplorer ? null : desktopExplorer);
  return {
    cookies: ifKnown(true),
    javascript: ifKnown(true),
    frames: ifKnown(true),
    tables: ifKnown(true),
    // Internet Explorer 11 runs VBScript only on pages that ask for a legacy document mode.
    vbscript: explorer && !agent.text.includes('MSIE') ? null : explorerOnly,
    activexcontrols: explorerOnly,
    javaapplets: ifKnown(desktopExplorer || (predatesPluginsEnd(agent) ? null : false)),
    backgroundsounds: engine === 'Presto' ? null : explorerOnly,
    beta: name === undefined ? null : isBeta(agent),
  };
}

function predatesPluginsEnd({ name = '', version, engine, platform, chromium }: Agent): boolean {
  if (platform === 'iOS' || platform === 'Android' || engine === 'EdgeHTML') return false;
  if (chromium) return Number(chromium) < chromiumPluginsEnd;
  return parseInt(version ?? '0') < (pluginsEnd.get(name) ?? Infinity);
}

/** Today's betas send the agent of a release, so only an old-style mark, such as `4.0b7`, tells. */
function isBeta({ text, version }: Agent): boolean | null {
  if (version === undefined) return null;
  const marked = new RegExp(`[/ ]${version.replace('.', '\\.')}[\\d.]*(?:a\\d|b\\d?\\b|b\\d|pre|beta)`, 'i');
  return marked.test(text) ? true : null;
}
