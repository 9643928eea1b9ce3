import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { freePorts, runProgram } from '../support/real-farm/run-program.js';
import { startNginx } from '../support/real-farm/servers.js';
import { needDebian } from '../journeys/starters/site.js';

// Small sites that real tools build. Each has lazy routes, which a browser loads only when a link is followed.

const tools = join(tmpdir(), 'survey-apps');
const packages = '@sveltejs/kit@2 @sveltejs/adapter-node@5 @sveltejs/vite-plugin-svelte@6 svelte@5 vite@7 webpack@5';
const routes = ['cart', 'help', 'account'];
/** Large enough that no bundler writes it into a script. */
const picture = (name) =>
  `<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"><desc>${name.repeat(3000)}</desc></svg>`;
const forRoutes = (make) => Object.assign({}, ...routes.map(make));

function build(name, files, program, args) {
  const root = join(tools, name);
  for (const [path, text] of Object.entries({ 'package.json': '{}', ...files })) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), text);
  }
  if (!existsSync(join(tools, 'node_modules'))) {
    execFileSync('npm', ['install', '--prefix', tools, '--ignore-scripts', ...packages.split(' ')]);
  }
  execFileSync(program, args, { cwd: root, stdio: 'pipe' });
  return root;
}

const vite = join(tools, 'node_modules/vite/bin/vite.js');
const serve = (root) =>
  startNginx((port) => `include /etc/nginx/mime.types; server { listen 127.0.0.1:${port}; root ${root}; }`);

export async function startSvelteKit() {
  const links = routes.map((name) => `<a href="/${name}">${name}</a>`).join(' ');
  const files = {
    'package.json': '{"type":"module"}',
    'svelte.config.js': `import adapter from '@sveltejs/adapter-node'; export default { kit: { adapter: adapter() } }`,
    'vite.config.js': `import { sveltekit } from '@sveltejs/kit/vite'; export default { plugins: [sveltekit()] }`,
    'src/app.html': '<!doctype html><head>%sveltekit.head%</head><body><div>%sveltekit.body%</div></body>',
    'src/routes/+layout.svelte': `<script>let { children } = $props()</script><nav>${links}</nav>{@render children()}<style>nav { color: teal }</style>`,
    'src/routes/+page.svelte': '<h1>Shop</h1>',
    ...forRoutes((name) => ({
      [`src/routes/${name}/+page.svelte`]: `<script>import src from './photo.svg'</script><h1>${name}</h1><img {src} alt=""><style>h1 { background: url(./back.svg) }</style>`,
      [`src/routes/${name}/photo.svg`]: picture(name),
      [`src/routes/${name}/back.svg`]: picture(`${name}!`),
    })),
  };
  const root = build('sveltekit', files, process.execPath, [vite, 'build']);
  const [port] = await freePorts(1);
  const env = { ...process.env, HOST: '127.0.0.1', PORT: `${port}` };
  const program = runProgram(process.execPath, [join(root, 'build')], port, { env });
  await program.ready();
  return { port, stop: program.stop };
}

const page = (script) =>
  `<!doctype html><body><nav>${routes.map((name) => `<a href="#${name}">${name}</a>`).join(' ')}</nav>${script}`;
const singlePageSources = {
  'main.js': `import './main.css';
    const routes = { ${routes.map((name) => `${name}: () => import('./${name}.js')`).join()} };
    onhashchange = () => routes[location.hash.slice(1)]();
    new Worker(new URL('./worker.js', import.meta.url));`,
  'main.css': 'nav { color: teal }',
  'worker.js': 'postMessage(1)',
  'shared.js': `export const show = (src) => document.body.append(Object.assign(new Image(), { src }))`,
  ...forRoutes((name) => ({
    [`${name}.js`]: `import './${name}.css'; import { show } from './shared.js'; show(new URL('./${name}.svg', import.meta.url))`,
    [`${name}.css`]: `nav { background: url(./${name}-back.svg) }`,
    [`${name}.svg`]: picture(name),
    [`${name}-back.svg`]: picture(`${name}!`),
  })),
};

export function startVite() {
  const files = { ...singlePageSources, 'index.html': page('<script type="module" src="/main.js"></script>') };
  return serve(join(build('vite', files, process.execPath, [vite, 'build']), 'dist'));
}

export function startWebpack() {
  const config = {
    mode: 'production',
    entry: './main.js',
    experiments: { css: true },
    output: { filename: 'js/[name].js', chunkFilename: 'js/[id].[contenthash:8].js' },
  };
  const files = {
    ...singlePageSources,
    'dist/index.html': page('<link rel="stylesheet" href="/js/main.css"><script src="/js/main.js"></script>'),
  };
  const script = `require('webpack')(${JSON.stringify(config)}, (error, stats) => { if (error || stats.hasErrors()) throw error ?? String(stats) })`;
  return serve(join(build('webpack', files, process.execPath, ['-e', script]), 'dist'));
}

export function startSphinx() {
  needDebian('/usr/bin/sphinx-build', 'python3-sphinx');
  const files = {
    'conf.py': `project = 'Farm'; html_theme = 'bizstyle'`,
    'index.rst': 'Farm\n====\n\n.. image:: plan.svg\n\n.. code:: python\n\n   print(1)\n',
    'plan.svg': picture('plan'),
  };
  return serve(join(build('sphinx', files, '/usr/bin/sphinx-build', ['-q', '.', 'dist']), 'dist'));
}
