// Boils browser-compat-data (20 MB) down to the few numbers that the built-in provider and the comparison of browsers need.
import type { CompatData, Identifier, SimpleSupportStatement } from '@mdn/browser-compat-data';
import { writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import {
  featurePaths,
  supportBrowsers,
  versionRank,
  type SupportBrowser,
  type SupportRange,
} from '../src/capabilities/built-in/support-table.js';

const data = createRequire(import.meta.url)('@mdn/browser-compat-data') as CompatData;

function statementsOf(path: string, browser: SupportBrowser): SimpleSupportStatement[] {
  const root = data as unknown as Identifier;
  const feature = path.split('.').reduce<Identifier | undefined>((node, key) => node?.[key], root);
  if (!feature?.__compat) throw new Error(`browser-compat-data has no ${path}`);
  return [feature.__compat.support[browser] ?? []].flat();
}

function releasedRanks(browser: SupportBrowser): number[] {
  return Object.entries(data.browsers[browser].releases)
    .filter(([, { status }]) => ['retired', 'current', 'esr'].includes(status))
    .map(([version]) => versionRank(version));
}

function rangeOf(path: string, browser: SupportBrowser): SupportRange {
  const statements = statementsOf(path, browser);
  let absentBefore = statements.length === 0 ? 0 : Math.max(...releasedRanks(browser)) + 1;
  let presentFrom: number | null = null;
  for (const { version_added: added, ...statement } of statements) {
    if (added === false || added === 'preview' || statement.flags) continue;
    // "≤79" means that nobody has tested the releases before 79.
    const rank = versionRank(added.replace('≤', ''));
    absentBefore = Math.min(absentBefore, added.startsWith('≤') ? 0 : rank);
    const caveat =
      statement.partial_implementation ?? statement.prefix ?? statement.alternative_name ?? statement.version_removed;
    if (!caveat) presentFrom = Math.min(presentFrom ?? rank, rank);
  }
  return [absentBefore, presentFrom];
}

const table = Object.fromEntries(
  supportBrowsers.map((browser) => [
    browser,
    {
      firstRelease: Math.min(...releasedRanks(browser)),
      ranges: Object.values(featurePaths).map((path) => rangeOf(path, browser)),
    },
  ]),
);

writeFileSync(
  new URL('../src/capabilities/built-in/support.generated.ts', import.meta.url),
  `// Written by scripts/generate-support.ts from @mdn/browser-compat-data ${data.__meta.version} (CC0).
import type { SupportTable } from './support-table.js';

export const support: SupportTable = ${JSON.stringify(table)};
`,
);

const currentVersions = Object.fromEntries(
  (['chrome', 'firefox', 'safari'] as const).map((browser) => {
    const current = Object.entries(data.browsers[browser].releases).find(([, { status }]) => status === 'current');
    if (!current) throw new Error(`browser-compat-data has no current release of ${browser}`);
    // Safari always gives a minor version.
    return [browser, browser === 'safari' && !current[0].includes('.') ? `${current[0]}.0` : current[0]];
  }),
);

writeFileSync(
  new URL('../src/survey/browsers/versions.generated.ts', import.meta.url),
  `// Written by scripts/generate-support.ts from @mdn/browser-compat-data ${data.__meta.version} (CC0).
export const currentVersions = ${JSON.stringify(currentVersions)};
`,
);
