/** Each folder of src/ may import those before it. */
const layers = [
  'text',
  'regex',
  'http',
  'origin',
  'affinity',
  'page',
  'survey',
  'capabilities',
  'node',
  'library',
  'cli',
];

const forbid = (name, comment, from, to) => ({ name, comment, severity: 'error', from, to });
const background = (...folders) => `^extension/background/(?:${folders.join('|')})`;

export default {
  forbidden: [
    forbid('no-cycles', 'Imports go one way.', {}, { circular: true }),
    forbid('resolves', 'Every import leads somewhere.', {}, { couldNotResolve: true }),
    ...layers
      .slice(0, -1)
      .map((layer, index) =>
        forbid(
          `layer-${layer}`,
          'A folder imports only those listed before it.',
          { path: `^src/${layer}/` },
          { path: `^src/(?:${layers.slice(index + 1).join('|')})/` },
        ),
      ),
    forbid(
      'settings',
      'Any folder may use the settings, so they know only of HTTP and of names.',
      { path: '^src/settings/' },
      { path: `^src/(?:${layers.slice(layers.indexOf('affinity')).join('|')})/` },
    ),
    forbid(
      'plain-logic',
      'src/ is plain logic: extension/ imports it, never the other way.',
      { path: '^src/' },
      { path: '^(?:extension|playwright-fixture|scripts|tests)/|node_modules/(?:webextension-polyfill|preact|idb)/' },
    ),
    forbid(
      'node-api',
      "Node's API belongs in src/node/, src/cli/ and the Playwright fixture.",
      { pathNot: '^(?:src/(?:node|cli)|playwright-fixture)/' },
      { dependencyTypes: ['core'] },
    ),
    forbid(
      'node-code',
      'What runs in a browser cannot use it either.',
      { pathNot: '^(?:src/(?:node|cli|node\\.ts)|playwright-fixture/)' },
      { path: '^src/(?:node|cli)/' },
    ),
    forbid(
      'fixture-words',
      "The Playwright fixture takes only the extension's wording.",
      { path: '^playwright-fixture/' },
      { path: '^extension/', pathNot: '^extension/ui/(?:describe-|t\\.ts)' },
    ),
    forbid(
      'events-first',
      'Events start everything, and nothing calls them.',
      { path: background('farm', 'definitions', 'state', 'toolbar') },
      { path: background('events') },
    ),
    forbid(
      'state-calls-nobody',
      'The recorder announces a change.',
      { path: background('state') },
      { path: background('farm', 'definitions') },
    ),
    forbid(
      'toolbar-follows',
      'The toolbar follows the state by itself.',
      { pathNot: background('toolbar', 'main') },
      { path: background('toolbar') },
    ),
    forbid(
      'toolbar-reads',
      'The toolbar only reads, through state/read.ts.',
      { path: background('toolbar') },
      { path: '^extension/', pathNot: [background('toolbar', 'state/read'), '^extension/ui/'] },
    ),
    forbid(
      'state-writes',
      'Every write is in state/.',
      { pathNot: background('state') },
      { path: background('state/store\\.ts') },
    ),
    forbid(
      'own-background',
      'The pages reach the background only by messages and storage.',
      { pathNot: '^extension/background/' },
      { path: '^extension/background/' },
    ),
    forbid(
      'ui-is-plain',
      'The toolbar uses ui/, so nothing there may reach the state.',
      { path: '^extension/ui/' },
      { path: '^extension/(?:storage|messages)' },
    ),
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    tsPreCompilationDeps: true,
    tsConfig: { fileName: 'tsconfig.json' },
    enhancedResolveOptions: {
      exportsFields: ['exports'],
      conditionNames: ['import', 'node', 'default'],
      mainFields: ['module', 'main'],
    },
  },
};
