import { expect, test } from 'vitest';
import { compileSet } from '../../../../src/capabilities/sets/compile-set.js';
import { providerOf } from '../../../../src/capabilities/sets/open-set.js';

const sets = (value, id = 'refID') =>
  `<browsers><browser ${id}="Default"><capabilities>${Object.entries(value)
    .map(([name, text]) => `<capability name="${name}" value="${text}" />`)
    .join('')}</capabilities></browser></browsers>`;
const filesOf = (files) => Object.entries(files).map(([path, text]) => ({ path, blob: new Blob([text]) }));

async function afterAdding(first, added) {
  const { compiled: onto } = await compileSet(filesOf(first));
  const { compiled, summary, changes } = await compileSet(filesOf(added), { onto });
  const { capabilities } = providerOf(compiled).detect(new Map([['user-agent', 'Kiosk/1']]));
  return {
    ...Object.fromEntries(capabilities),
    ...changes,
    approximate: summary.approximate,
    files: summary.files.length,
  };
}

test.each([
  ['shop/App_Browsers/a.browser', 'Config/Browsers/Default.browser'],
  ['a.browser', 'Default.browser'],
  ['App_Browsers/a.browser', 'Browsers/Default.browser'],
])("%s stays the application's when %s is added, in either order", async (appPath, machinePath) => {
  const [app, machine] = [
    { [appPath]: sets({ level: 'app' }) },
    { [machinePath]: sets({ level: 'machine', browser: 'Old' }, 'id') },
  ];
  const expected = { level: 'app', browser: 'Old', approximate: false, files: 2 };
  expect([await afterAdding(app, machine), await afterAdding(machine, app)]).toMatchObject([expected, expected]);
});

test('a file from another folder joins its level, and one of the same name replaces the old', async () => {
  const first = {
    'shop/App_Browsers/a.browser': sets({ a: 'old' }),
    'shop/App_Browsers/b.browser': sets({ b: 'kept' }),
  };
  const added = { 'A.browser': sets({ a: 'new' }), 'c.browser': sets({ c: 'added' }) };
  expect(await afterAdding(first, added)).toMatchObject({
    a: 'new',
    b: 'kept',
    c: 'added',
    approximate: true,
    files: 3,
    added: ['shop/App_Browsers/c.browser'],
    replaced: ['shop/App_Browsers/a.browser'],
  });
});

test.each([
  [{ 'browscap.ini': '[Kiosk*]\nbrowser=Kiosk' }, 'cannot join'],
  [{ 'notes.txt': 'Hello' }, 'is not a browscap.ini'],
])('%j is refused', async (added, cause) => {
  await expect(afterAdding({ 'a.browser': sets({ a: '1' }) }, added)).rejects.toThrow(cause);
});

const config = (rules) => `<configuration><system.web><browserCaps>${rules}</browserCaps></system.web></configuration>`;
const server = {
  'iis/Config/Browsers/Default.browser': sets({ browser: 'Old' }, 'id'),
  'iis/Config/Browsers/extra.browser': sets({ machine: 'old' }),
  'iis/Config/web.config': config('framework=old'),
  'iis/shop/App_Browsers/a.browser': sets({ app: 'old' }),
  'iis/shop/web.config': config('site=old\ngone=old'),
};

test.each([
  ['web.config', 'iis/shop/web.config', config('site=new'), { site: 'new', framework: 'old' }],
  ['edited/Web.config', 'iis/shop/web.config', config('site=new'), { site: 'new' }],
  ['Config/web.config', 'iis/Config/web.config', config('framework=new'), { site: 'old', framework: 'new' }],
  ['extra.browser', 'iis/Config/Browsers/extra.browser', sets({ machine: 'new' }), { machine: 'new' }],
  ['Default.browser', 'iis/Config/Browsers/Default.browser', sets({ browser: 'New' }, 'id'), { browser: 'New' }],
])('an edited %s takes the place of %s', async (path, place, text, expected) => {
  const after = await afterAdding(server, { [path]: text });
  expect(after).toMatchObject({ ...expected, files: 5, added: [], replaced: [place] });
  expect(after.gone).toBe(place === 'iis/shop/web.config' ? undefined : 'old');
});

test.each([
  ['App_Browsers/extra.browser', 'iis/shop/App_Browsers/extra.browser', sets({ more: 'new' })],
  ['iis/shop/admin/web.config', 'iis/shop/admin/web.config', config('more=new')],
])('%s has a place of its own, and is added', async (path, place, text) => {
  const expected = { more: 'new', machine: 'old', site: 'old', added: [place], replaced: [] };
  expect(await afterAdding(server, { [path]: text })).toMatchObject(expected);
});

test('a file with two namesakes is refused, until its folder tells which is meant', async () => {
  const first = { 'shop/web.config': config('a=old'), 'shop/admin/web.config': config('b=old') };
  await expect(afterAdding(first, { 'web.config': config('b=new') })).rejects.toThrow(
    'web.config could replace shop/web.config or shop/admin/web.config: add it in its folder',
  );
  expect(await afterAdding(first, { 'admin/web.config': config('b=new') })).toMatchObject({ a: 'old', b: 'new' });
});

test('an edited file that a configuration includes stays included', async () => {
  const first = {
    'shop/web.config': config('<file src="caps.config"/>'),
    'shop/caps.config': '<browserCaps>a=old</browserCaps>',
  };
  const after = await afterAdding(first, { 'caps.config': '<browserCaps>a=new</browserCaps>' });
  expect(after).toMatchObject({ a: 'new', files: 2, replaced: ['shop/caps.config'] });
});
