import fc from 'fast-check';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { compileSet } from '../../../../src/capabilities/sets/compile-set.js';
import { providerOf } from '../../../../src/capabilities/sets/open-set.js';
import { request } from '../agents.js';
import { appBrowser, browscapIni, defaultBrowser, webConfig } from '../definition-files.js';

const drop = (files, options) =>
  compileSet(
    Object.entries(files).map(([path, content]) => ({ path, blob: new Blob([content]) })),
    options,
  );
const detect = (compiled, options) =>
  providerOf(structuredClone(compiled), options).detect(request('Kiosk/2.0'), { explain: true });
const roles = ({ files }) => files.map(({ path, role }) => `${role} ${path}`);
const appending = (word) => webConfig(`<browserCaps>trail="%{trail}${word}"</browserCaps>`);

describe('browscap', () => {
  test('is known by its content, among other files, and its tie rule is chosen later', async () => {
    const { compiled, summary } = await drop({
      'php/download': gzipSync(browscapIni),
      'php/php.ini': '[PHP]\nengine=On',
      'php/notes.md': `Like this:\n${browscapIni}`,
      'php/broken.gz': gzipSync('text').subarray(0, 12),
    });
    expect(summary).toMatchObject({ format: 'browscap', counts: { definitions: 3, skipped: 3 }, approximate: false });
    expect(roles(summary)).toEqual(['browscap php/download']);
    expect(detect(compiled).matched).toEqual(['Kiosk', 'Kiosk/2*']);
    expect(detect(compiled, { match: 'first' }).matched).toEqual(['Kiosk', 'K*']);
  });

  test('progress only rises, and cancelling rejects', async () => {
    const files = { 'browscap.ini': browscapIni + `;${'x'.repeat(999)}\n`.repeat(3000) };
    const fractions = [];
    await drop(files, { onProgress: ({ fraction }) => fractions.push(fraction) });
    expect(fractions.length).toBeGreaterThan(3);
    expect(fractions).toEqual([...new Set(fractions)].sort());
    expect(fractions.at(-1)).toBe(1);

    const controller = new AbortController();
    const onProgress = ({ fraction }) => fraction > 0.2 && controller.abort();
    await expect(drop(files, { signal: controller.signal, onProgress })).rejects.toMatchObject({ name: 'AbortError' });
  });
});

describe('ASP.NET', () => {
  test('a server’s folders are sorted as it loads them', async () => {
    const { compiled, summary } = await drop({
      '/site/shop/Web.config': appending('4'),
      '/site/Web.config': appending('3'),
      '/site/Web.Release.config': appending('x'),
      '/site/Views/Web.config': webConfig(''),
      '/site/App_Browsers/SHOP.BROWSER': appBrowser,
      '/site/App_Browsers/._SHOP.BROWSER': '\0\x05\x16\x07',
      '/site/App_Browsers/shop.browser.bak': appBrowser,
      '/site/obj/App_Browsers/shop.browser': appBrowser,
      '/net/v4/Config/web.config': appending('2'),
      '/net/v4/Config/machine.config': appending('1'),
      '/net/v4/Config/Browsers/Default.browser': defaultBrowser,
    });
    expect(Object.fromEntries(detect(compiled).capabilities)).toMatchObject({
      browser: 'Plain',
      shop: 'yes',
      trail: '1234',
    });
    expect(summary.skipped.map(({ path, reason }) => `${reason} ${path}`)).toEqual([
      'no-browser-caps site/Views/Web.config',
      'not-loaded site/App_Browsers/shop.browser.bak',
      'not-loaded site/obj/App_Browsers/shop.browser',
      'not-loaded site/Web.Release.config',
      'unrelated site/App_Browsers/._SHOP.BROWSER',
    ]);
    expect(summary.approximate).toBe(false);
  });

  test.each(['_vti_cnf', '.svn/text-base', '__MACOSX'])(
    'the hidden folder %s is skipped, with a note',
    async (name) => {
      const stub = 'vti_encoding:SR|utf8-nl\n';
      const { summary } = await drop({
        '.sites/App_Browsers/x.browser': appBrowser,
        [`.sites/App_Browsers/${name}/x.browser`]: stub,
        [`.sites/${name}/web.config`]: stub,
      });
      expect(roles(summary)).toEqual(['application .sites/App_Browsers/x.browser']);
      expect(summary.skipped.map(({ reason }) => reason)).toEqual(['not-loaded', 'not-loaded']);
      expect(summary.warnings).toContainEqual(
        expect.stringMatching(`^.sites/App_Browsers/${name.split('/')[0]}: .*hidden`),
      );
    },
  );

  test('in folders of any name, the one that defines Default is the machine’s', async () => {
    const { summary } = await drop({ 'mine/shop.browser': appBrowser, 'theirs/root.browser': defaultBrowser });
    expect(roles(summary)).toEqual(['machine theirs/root.browser', 'application mine/shop.browser']);
  });

  test('an application file alone extends the built-in definitions, whatever its name', async () => {
    const { compiled, summary } = await drop({ 'pasted.txt': appBrowser });
    expect(summary).toMatchObject({ approximate: true, counts: { definitions: 1 } });
    expect(detect(compiled).capabilities.get('shop')).toBe('yes');
  });

  test('included files are kept, and run once', async () => {
    const { compiled, summary } = await drop({
      'site/web.config': webConfig('<browserCaps configSource="caps\\Section.config"/>'),
      'site/caps/section.config': '<browserCaps><file src="more.xml"/>trail=a</browserCaps>',
      'site/caps/more.xml': '<browserCaps>trail="%{trail}b"</browserCaps>',
    });
    expect(roles(summary)).toEqual([
      'config site/web.config',
      'included site/caps/section.config',
      'included site/caps/more.xml',
    ]);
    expect(detect(compiled).capabilities.get('trail')).toBe('ab');
  });

  test('nothing of a web.config is stored but its section, on its own lines', async () => {
    const other = '<location path="admin"><system.web><browserCaps>x=hunter2</browserCaps></system.web></location>';
    const section = '<!-- <browserCaps> hunter2 --><browserCaps\n>\nx=1</browserCaps>';
    const { compiled, summary } = await drop({
      'web.config': webConfig(section).replace('<appSettings>', `${other}$&`),
    });
    expect(JSON.stringify(compiled)).not.toContain('hunter2');
    expect(detect(compiled).sources.get('x')).toMatchObject({ file: 'web.config', line: 6 });
    expect(summary.warnings).toContainEqual(expect.stringContaining('admin'));
  });

  test('the section that is stored is the one that counts, and not one under another element', async () => {
    const stray = '<other><browserCaps>x=hunter2</browserCaps></other>';
    const { compiled } = await drop({
      'web.config': webConfig('<browserCaps>x=1</browserCaps>').replace('<appSettings>', `${stray}$&`),
    });
    expect(compiled.configs.map(({ text }) => text.trim())).toEqual(['<browserCaps>x=1</browserCaps>']);
  });

  test('the section is cut exactly, whatever stands before it and however the file was saved', async () => {
    const pieces = [
      'é😀',
      '&amp;',
      '&#x1;',
      '&#160;',
      '<!-- <a> -->',
      '<![CDATA[<b>]]>',
      '\n',
      '\u00a0',
      '<a\u00a0b="c>"/>',
    ];
    const section = '<browserCaps\n>x=1</browserCaps >';
    await fc.assert(
      fc.asyncProperty(
        fc.array(fc.constantFrom(...pieces), { maxLength: 8 }),
        fc.constantFrom('', '\uFEFF', '\n\n<?xml version="1.0"?>', '\uFEFF <?xml version="1.0"?>\n'),
        fc.constantFrom('\n', '\r\n', '\r'),
        async (before, start, lineEnd) => {
          const text = start + webConfig(section).replace('</appSettings>', `${before.join('')}$&`);
          const { compiled } = await drop({ 'web.config': text.replaceAll('\n', lineEnd) });
          const linesBefore = text.slice(0, text.indexOf(section)).replace(/[^\n]/g, '');
          expect(compiled.configs.map(({ text }) => text)).toEqual([linesBefore + section]);
        },
      ),
    );
  });
});

test.each([
  [{}, /no files/],
  [{ 'browscap.ini': '<html>429</html>' }, /^browscap.ini:1: is HTML/],
  [{ download: '<!doctype html><p>Sign in' }, /^download:1: is an HTML page/],
  [{ 'a.txt': 'a', 'b.txt': 'b' }, /none of these 2 files/],
  [
    { 'browscap.xml': '<browsercaps><item name="Browser"/></browsercaps>' },
    /^browscap.xml:1: .*XML form: use the browscap.ini/,
  ],
  [{ 'browscap.json.gz': gzipSync('{"Kiosk*": {}}') }, /^browscap.json.gz:1: .*JSON form/],
  [{ 'browscap.csv': 'Pattern;Browser\n[Kiosk*];Kiosk' }, /^browscap.csv:1: .*CSV form/],
  [{ 'site.zip': `PK\x03\x04${browscapIni}` }, /^site.zip: is a zip archive: unpack/],
  [{ 'a.txt': 'a', 'browscap.csv': '"PropertyName","Parent"' }, /none of these 2 files.* browscap.csv:1: .*CSV form/],
  [{ 'web.config': webConfig('') }, /^web.config:1: has no <browserCaps>/],
  [{ 'a.browser': appBrowser, 'b.browser': '<browsers>\n<browser>' }, /^b.browser:2: /],
  [{ 'web.config': webConfig('<browserCaps><file src="gone.xml"/></browserCaps>') }, /^web.config:4: .*gone.xml/],
  [{ 'a.ini': browscapIni, 'b.ini': browscapIni }, /a.ini and b.ini cannot be in one set/],
  [{ 'a.ini': browscapIni, 'b.browser': appBrowser }, /a.ini and b.browser cannot be in one set/],
  [{ 'a/App_Browsers/x.browser': appBrowser, 'b/App_Browsers/x.browser': appBrowser }, /choose one/],
  [{ 'a/web.config': appending('a'), 'b/web.config': appending('b') }, /choose one/],
])('refusal %#', (files, message) => expect(drop(files)).rejects.toThrow(message));

test('a stored set that is newer or damaged is refused', async () => {
  const { compiled } = await drop({ 'a.browser': appBrowser });
  expect(() => providerOf({ ...compiled, version: 2 })).toThrow(/newer version/);
  for (const stored of [undefined, { ...compiled, app: [{}] }, { version: 1, format: 'browscap' }]) {
    expect(() => providerOf(stored)).toThrow(/damaged/);
  }
});
