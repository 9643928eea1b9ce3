import { describe, expect, test } from 'vitest';
import { createAspNetProvider } from '../../../../src/capabilities/aspnet/create-aspnet-provider.js';
import { bareMachine, browserFile, capabilitiesOf, detect, sets, traced, when, withApp } from './files.js';

const trailOf = (sources, userAgent?) => capabilitiesOf(sources, userAgent).trail?.trim();

describe('order', () => {
  const levels = {
    machine: [
      browserFile(
        'm.browser',
        traced('browser', 'refID="Default"', 'machine-ref'),
        traced('browser', 'id="Cat" parentID="Default"', 'cat', when('cat')),
        traced('browser', 'id="Kitten" parentID="Default"', 'kitten', when('cat')),
        traced('gateway', 'id="Proxy" parentID="Default"', 'machine-gateway'),
        traced('browser', 'id="Behind" parentID="Proxy"', 'behind'),
        traced('gateway', 'refID="Default"', 'machine-gateway-ref'),
        traced('browser', 'id="Default"', 'root'),
        traced('defaultBrowser', 'id="Default"', 'fallback'),
      ),
    ],
    app: [
      browserFile(
        'a.browser',
        traced('browser', 'id="Pet" parentID="default"', 'pet', when('cat|dog')),
        traced('browser', 'refID="Default"', 'app-ref'),
        traced('gateway', 'id="Door" parentID="Default"', 'app-gateway'),
        traced('gateway', 'refID="Default"', 'app-gateway-ref'),
      ),
    ],
  };
  const gateways = 'root machine-gateway-ref app-gateway-ref app-gateway machine-gateway behind';

  test.each([
    ['cat', 'cat machine-ref app-ref', ['default', 'cat']],
    ['dog', 'machine-ref app-ref pet', ['default', 'pet']],
    ['fish', 'machine-ref app-ref fallback', ['default']],
  ])('%s visits both levels in turn', (agent, rest, matched) => {
    expect(trailOf(levels, agent)).toBe(`${gateways} ${rest}`);
    expect(detect(levels, agent)).toMatchObject({ matched, approximate: false });
  });

  test.each([
    ['Zed alpha Beta', 'alpha Beta Zed'],
    ['alpha zombie Opera movie IE mozilla', 'movie mozilla Opera alpha IE zombie'],
    ['a-z ab', 'ab a-z'],
    ['opera', 'opera'],
  ])('the files %s are read as %s', (names, order) => {
    const file = (name, index) =>
      browserFile(`${name}.BROWSER`, traced('gateway', `id="G${index}" parentID="Default"`, name));
    expect(trailOf({ machine: bareMachine, app: names.split(' ').map(file) })).toBe(order);
  });

  test('a subfolder is a tree of its own, from its first root', () => {
    const app = [
      browserFile('site/App/Phones/more/b.browser', traced('browser', 'id="Flip" parentID="Phone"', 'flip')),
      browserFile(
        'site/App/phones/a.browser',
        traced('browser', 'id="Phone"', 'phone'),
        traced('browser', 'id="Late"', 'late'),
      ),
    ];
    const sources = { machine: bareMachine, app, appRoot: 'site\\App\\' };
    expect(trailOf(sources)).toBe('phone flip');
    expect(detect(sources).matched).toEqual(['default', 'phone', 'flip']);
    expect(createAspNetProvider(sources).warnings).toEqual([expect.stringContaining('a.browser:3: "Late" never runs')]);

    const top = browserFile('site/App/z.browser', traced('browser', 'refID="Default"', 'top'));
    expect(trailOf({ machine: bareMachine, app: [...app, top] })).toBe('top phone flip');
  });

  test("an application's own Default never runs, and a warning says so", () => {
    const sources = withApp(traced('browser', 'id="Default"', 'own'), traced('browser', 'refID="Default"', 'ref'));
    expect(trailOf(sources)).toBeUndefined();
    expect(createAspNetProvider(sources).warnings).toEqual([expect.stringMatching(/^app.browser:2: .* never runs/)]);
  });

  test('references to one target merge, and the later one loses its captures', () => {
    const reference = (group, values, adapters = '') =>
      `<browser refID="Default"><capture><userAgent match="(?'${group}'a)"/></capture>${sets(values)}${adapters}</browser>`;
    const found = detect(
      withApp(
        reference('one', { x: 'old', y: '${x}' }, '<controlAdapters markupTextWriterType="Writer"/>'),
        reference('two', { X: 'new', z: '${one}-${two}' }),
      ),
    );
    expect(Object.fromEntries(found.capabilities)).toEqual({ x: 'new', y: 'new', z: 'a-' });
    expect(found.markupWriter).toBeUndefined();
  });
});

describe('identification', () => {
  test.each([
    ['<header name="X-Kind" match="^tv$"/>', true],
    ['<header name="HTTP_X_KIND" match="tv"/>', false],
    ['<header name="Absent" match="^$"/>', true],
    ['<header name="Absent" match="."/>', false],
    ['<userAgent match="AGENT"/>', false],
    ['<userAgent match="agent"/><userAgent nonMatch="gen"/>', false],
    ['<userAgent nonMatch=".*"/>', true],
    ['<userAgent nonMatch="."/>', true],
    ['<capability name="absent" match="."/>', true],
    ['<capability name="absent" match=".+"/>', false],
  ])('%s is %s', (tests, passes) => {
    const sources = withApp(`<browser id="A" parentID="Default"><identification>${tests}</identification></browser>`);
    expect(detect(sources, 'agent', { 'x-kind': 'tv' }).matched.includes('a')).toBe(passes);
  });

  test('only the first 512 characters of the agent count', () => {
    const sources = withApp(traced('browser', 'id="A" parentID="Default"', 'seen', when('!')));
    expect(trailOf(sources, `${'a'.repeat(511)}!`)).toBe('seen');
    expect(trailOf(sources, `${'a'.repeat(512)}!`)).toBeUndefined();
  });
});

describe('values', () => {
  test('come from groups, else from capabilities; an empty expansion unsets', () => {
    const values = { a: '${v}', b: '[${idle}]', c: '${KEPT}', gone: '${none}', d: '', e: '${0}|${1}|$1|%{a}' };
    const sources = withApp(
      `<browser refID="Default">${sets({ idle: 'x', kept: 'k', gone: 'g' })}</browser>`,
      `<browser id="A" parentID="Default">${when("(a)(?'v'g)(?'idle'z)?")}${sets(values)}</browser>`,
      `<browser id="B" parentID="A">${sets({ f: '[${v}]' })}</browser>`,
    );
    const expected = { idle: 'x', kept: 'k', a: 'g', b: '[]', c: 'k', d: '', e: 'ag||$1|%{a}', f: '[]' };
    expect(capabilitiesOf(sources)).toEqual(expected);
  });

  test('each has its file, line and definition', () => {
    const sources = withApp(`<browser id="__proto__" parentID="Default">\n${sets({ ['__proto__']: 'x' })}</browser>`);
    expect([...detect(sources).sources]).toEqual([
      ['__proto__', { definition: '__proto__', file: 'app.browser', line: 3 }],
    ]);
    expect(createAspNetProvider(sources).detect(new Map()).sources.size).toBe(0);
  });

  test('a later adapter wins, and the markup writer outranks tagwriter', () => {
    const adapter = (control, type) => `<adapter controlType="${control}" adapterType="${type}"/>`;
    const sources = withApp(
      `<browser refID="Default">${sets({ tagwriter: 'Plain' })}<controlAdapters>
        ${adapter('ui.menu', 'Old')}${adapter('UI.List`1[[T, Lib]], Lib', 'Lister')}</controlAdapters></browser>`,
      `<browser id="A" parentID="Default">${when('new')}
        <controlAdapters markupTextWriterType="Fancy">${adapter('UI.Menu, Lib', '')}</controlAdapters></browser>`,
    );
    expect(Object.fromEntries(detect(sources, 'new').adapters)).toEqual({
      'UI.Menu': '',
      'UI.List`1[[T, Lib]]': 'Lister',
    });
    expect(['new', 'old'].map((agent) => detect(sources, agent).markupWriter)).toEqual(['Fancy', 'Plain']);
  });
});

describe('refusals', () => {
  const inside = (content) => `<browser id="A" parentID="Default">${content}</browser>`;

  test.each([
    ['<Browser id="A"/>', '<Browser> does not belong here'],
    ['<browser refid="Default"/>', '<browser> needs an id or a refID (letter case counts: write refID)'],
    ['<browser id="A" refID="Default"/>', '<browser> cannot have both id and refID'],
    ['<browser refID="Default" parentID="Default"/>', '<browser> cannot have both refID and parentID'],
    [`<browser refID="Default">${when('a')}</browser>`, 'a definition with a refID cannot have <identification>'],
    ['<browser id="9lives" parentID="Default"/>', 'invalid id "9lives"'],
    ['<browser id="" parentID="Default"/>', 'the id attribute of <browser> is empty'],
    ['<browser id="Default" parentID="A"/>', 'Default cannot have a parentID'],
    ['<browser id="A"/>', '"A" needs a parentID'],
    ['<browser id="A" parentID="A"/>', '"A" is its own ancestor'],
    [inside('') + inside(''), 'the id "A" is already defined at app.browser:2'],
    ['<browser refID="Gecko"/>', 'refID "Gecko" names no definition; ASP.NET 2.0 had that id'],
    ['<defaultBrowser id="Default"/>', '<defaultBrowser> belongs only'],
    [inside('<identification/>'), '<identification> is empty'],
    [inside('<identification><userAgent/></identification>'), '<userAgent> needs exactly one of'],
    [inside('<capture><userAgent nonMatch="a"/></capture>'), '<userAgent> needs a match attribute'],
    [inside('<capabilities><capability name="a"/></capabilities>'), '<capability> needs a value attribute'],
    [inside(when('[a')), 'invalid regular expression: a [ is never closed'],
    [inside(when('(?(a)b)')), 'unsupported in a regular expression: a conditional'],
  ])('%s', (definition, cause) => {
    expect(() => createAspNetProvider(withApp(definition))).toThrow(`app.browser:2: ${cause}`);
  });

  test("an application's browser beneath a machine gateway", () => {
    const gateway = browserFile(
      'Browsers/g.browser',
      '<gateway id="G" parentID="Default"/><browser id="B" parentID="G"/>',
    );
    const sources = { ...withApp('<browser id="A" parentID="B"/>'), machine: [...bareMachine, gateway] };
    expect(() => createAspNetProvider(sources)).toThrow('app.browser:2: ASP.NET crashes');
  });

  test('machine files without a root', () => {
    expect(() => createAspNetProvider({ machine: [browserFile('m.browser')] })).toThrow('no machine file defines');
  });

  test('application files with nothing to attach to', () => {
    expect(() => createAspNetProvider({ app: withApp(inside('')).app })).toThrow('the machine files were not given');
  });
});
