import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { build } from 'vite';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { version } from '../../../package.json';
import { parseDetectArguments } from '../../../src/cli/detect/parse-detect-arguments.js';
import { readLines } from '../../../src/cli/detect/read-lines.js';
import { agents } from '../capabilities/agents.js';
import { appBrowser, browscapIni, defaultBrowser, webConfig } from '../capabilities/definition-files.js';

const folder = mkdtempSync(join(tmpdir(), 'detect-'));
const including = (src) => webConfig(`<browserCaps><file src="${src}"/></browserCaps>`);
const files = {
  'package.json': '{"type": "module"}',
  'b.ini.gz': gzipSync(browscapIni),
  'odd.ini': '[*]\n__proto__=\x1b[31m\n\x1b[2J\nparent=\x1b[2J',
  'machine/Default.browser': defaultBrowser,
  'site/App_Browsers/SHOP.BROWSER': appBrowser,
  'site/web.config': including('Caps\\More.xml'),
  'site/caps/more.xml': '<browserCaps>more=yes</browserCaps>',
  'site/up.config': including('../private.xml'),
  'site/link.config': including('link.xml'),
  'private.xml': '<browserCaps>private=yes</browserCaps>',
};

beforeAll(async () => {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
  symlinkSync('../private.xml', join(folder, 'site/link.xml'));
  await build({ configFile: 'vite.node.config.ts', ssr: { noExternal: true }, build: { outDir: folder } });
});
afterAll(() => rmSync(folder, { recursive: true }));

const start = (args) => spawn(process.execPath, ['cli/main.js', ...args], { cwd: folder });

async function run(command, input = '') {
  const child = start(command.split(' '));
  child.stdin.end(input);
  const [out, err, [status]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, 'close')]);
  return { out, err, status };
}

describe('the command', () => {
  test('--version', async () => expect(await run('--version')).toEqual({ out: `${version}\n`, err: '', status: 0 }));

  test.each(['detect', 'survey'])('%s --help', async (name) => {
    expect(await run(`${name} --help`)).toMatchObject({
      out: expect.stringContaining(`response-origin ${name}`),
      status: 0,
    });
  });

  test('plain output', async () => {
    const { out } = await run('detect', agents.firefox);
    expect(out).toMatch(/^Browser: Firefox 153 on Linux\n[^]*\n {2}beta +unknown\n/);
  });

  test('--explain and --match', async () => {
    const { out } = await run('detect --browscap b.ini.gz --match first --explain Kiosk/2');
    expect(out).toContain('Matched: Kiosk > K*\n');
    expect(out).toContain('  cookies  false  b.ini.gz:3 [Kiosk]\n');
  });

  test('a bad line is reported, and the rest are answered', async () => {
    const input = `Kiosk\n\n{oops\n{"a": 1}\n${'x'.repeat(200_000)}\n{"User-Agent": ["Kiosk"]}`;
    const { out, err, status } = await run('detect --json --browscap b.ini.gz', input);
    const capabilities = { browser: 'Kiosk', cookies: false };
    const answer = { userAgent: 'Kiosk', matched: ['Kiosk'], capabilities, adapters: {}, approximate: false };
    expect(out).toBe(`${JSON.stringify(answer)}\n`.repeat(2));
    expect(err).toMatch(/^stdin:3: .*JSON.*\nstdin:4: .*string.*\nstdin:5: .*limit.*\n$/);
    expect(status).toBe(2);
  });

  test.each(['--json', '--explain'])('no escape code gets through %s', async (flag) => {
    const { out, err } = await run(`detect --browscap odd.ini ${flag}`, 'a\x1b[0m\x9b\u202eb');
    expect((out + err).replaceAll('\n', '')).not.toMatch(/[\p{Cc}\p{Cf}]/u);
    expect(out).toContain('__proto__');
    expect(err).toContain('warning: odd.ini:4:');
  });

  test('it answers before the input ends, and stops quietly when its reader leaves', async () => {
    const child = start(['detect', '--json']);
    child.stdin.write('curl/8.5.0\n');
    expect(String(await once(child.stdout, 'data'))).toContain('"browser":"curl"');
    child.stdout.destroy();
    child.stdin.write('curl/8.5.0\n');
    expect(await Promise.all([text(child.stderr), once(child, 'close')])).toEqual(['', [0, null]]);
  });

  test('ASP.NET’s levels, and an included file in another letter case', async () => {
    const { out } = await run('detect --json --machine machine/ --app ./site/App_Browsers --config site/web.config x');
    expect(JSON.parse(out)).toMatchObject({
      capabilities: { browser: 'Plain', shop: 'yes', more: 'yes' },
      approximate: false,
    });
  });

  test.each([
    ['--config site/web.config', true],
    ['--config site/web.config --no-builtin', false],
  ])('%s', async (flags, approximate) => {
    expect(JSON.parse((await run(`detect --json ${flags} x`)).out).approximate).toBe(approximate);
  });

  test.each([
    ['detect --config site/up.config x', /^site\/up.config:4: .*outside/],
    ['detect --config site/link.config x', /^site\/link.config:4: .*outside/],
    ['detect --browscap gone.ini x', /^gone.ini: no such file/],
    ['detect --browscap site x', /^site: is a folder/],
    ['detect --app site/caps x', /^site\/caps: holds no .browser files/],
    ['constructor', /^unknown command/],
  ])('%s is refused in one line', async (command, message) => {
    const { out, err, status } = await run(command);
    expect({ out, status, lines: err.split('\n').length }).toEqual({ out: '', status: 2, lines: 2 });
    expect(err).toMatch(message);
  });
});

test.each([
  ['--jsno', /--jsno/],
  ['--browscap', /--browscap/],
  ['Mozilla/5.0 (X11)', /quotes/],
  ['--browscap a --match worst', /best or first/],
  ['--match first', /needs --browscap/],
  ['--browscap a --app b', /cannot be combined/],
  ['--app a --app b', /only once/],
  ['--no-builtin', /no definitions/],
])('the arguments %s are refused', (args, message) => {
  expect(() => parseDetectArguments(args.split(' '))).toThrow(message);
});

test.each([
  ['a line end cut in two', [Buffer.from('é\r'), Buffer.from('\nb\rc')]],
  ['a character cut in two', [Buffer.from([0xc3]), Buffer.from('\xa9\nb\nc\n', 'latin1')]],
  ['Windows-1252', [Buffer.from('\xe9\nb\nc', 'latin1')]],
  ['UTF-16', [Buffer.from('\uFEFFé\r\nb\r\nc', 'utf16le')]],
])('standard input with %s', async (_, chunks) => {
  expect((await Readable.from(readLines(Readable.from(chunks))).toArray()).flat()).toEqual(['é', 'b', 'c']);
});
