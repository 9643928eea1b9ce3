import { describe, expect, test } from 'vitest';
import { listIncludes } from '../../../../src/capabilities/aspnet/browser-caps/load-browser-caps.js';
import { createAspNetProvider } from '../../../../src/capabilities/aspnet/create-aspnet-provider.js';
import { includeFrom } from '../../../../src/capabilities/aspnet/includes.js';
import { capabilitiesOf, capsFile, detect, request, sets, withApp } from './files.js';

const run = (content, agent?, headers?) => capabilitiesOf({ configs: [capsFile(content)] }, agent, headers);

describe('rules', () => {
  test('assignments take spaces and quotes', () => {
    expect(run('A = 1 b="x y"\nc="" d=%{a}%{none}2')).toEqual({ a: '1', b: 'x y', c: '', d: '12' });
  });

  test('a case ends its parent, and a filter does not', () => {
    const rules = '<filter><filter match="a">a=1</filter><case match="z">b=1</case><case>c=1</case> d=1</filter> e=1';
    expect(run(rules)).toEqual({ a: '1', c: '1', e: '1' });
  });

  test('a reference finds the innermost group that took part', () => {
    const rules = `<case match="(?'x'a)(g)(?'y'e)"><case match="(?'x'q)?(?'y'n)" with="$0n">v="\${x} \${y} $1 [$2]"</case></case>`;
    expect(run(rules)).toEqual({ v: 'a n g []' });
  });

  test('headers are blank, unless the rules find a mobile device', () => {
    const rules = '<use var="HTTP_X_Size" as="size"/> n=%{n}. <case match="phone">isMobileDevice=true</case>';
    expect(run(rules, 'desk', { 'x-size': '9' })).toEqual({ size: '', n: '.' });
    expect(run(rules, 'phone', { 'x-size': '9' })).toEqual({ size: '9', n: '.', ismobiledevice: 'true' });
  });

  test('headers are real once one has identified a definition', () => {
    const sources = {
      ...withApp(
        '<gateway id="G" parentID="Default"><identification><header name="Via" match="wap"/></identification></gateway>',
      ),
      configs: [capsFile('<use var="HTTP_VIA"/><case match=".+">via=$0</case>')],
    };
    expect(capabilitiesOf(sources, 'agent', { via: 'wap 1' })).toEqual({ via: 'wap 1' });
    expect(capabilitiesOf(sources, 'agent', { via: 'web 1' })).toEqual({});
  });

  test('isMobileDevice is hidden from the rules, then restored', () => {
    const app = withApp(`<browser refID="Default">${sets({ isMobileDevice: 'true' })}</browser>`);
    const found = detect({ ...app, configs: [capsFile('seen=%{isMobileDevice}')] });
    expect(Object.fromEntries(found.capabilities)).toEqual({ seen: '', ismobiledevice: 'true' });
    expect(found.sources.get('ismobiledevice').file).toBe('app.browser');
  });

  test('a bad pattern warns, and fails only the requests that reach it', () => {
    const provider = createAspNetProvider({ configs: [capsFile('<case match="ok">a=1</case>\n<case match="("/>')] });
    expect(provider.warnings).toEqual([expect.stringContaining('web.config:3: invalid regular expression')]);
    expect(provider.detect(request('ok')).capabilities.get('a')).toBe('1');
    expect(() => provider.detect(request('other'))).toThrow('web.config:3: invalid regular expression');
  });

  test('each value has its own line', () => {
    const { sources } = detect({
      configs: [capsFile('a=1\n\nb=2 <!-- one\ntwo -->\n<case\nmatch="g">\n c=3\n</case>')],
    });
    expect([...sources.values()].map(({ line, definition }) => `${line} ${definition}`)).toEqual([
      '2 browserCaps',
      '4 browserCaps',
      '8 case "g"',
    ]);
  });

  test.each([
    ['a=two words', 'expected name=value, not "words"'],
    ['a="open', 'expected name=value'],
    ['a=c:\\d', 'cannot read "\\d": a backslash is not allowed'],
    ['a=100%', 'cannot read "%"'],
    ['<when/>', '<when> does not belong here'],
    ['<case Match="a"/>', '<case> cannot have the attribute "Match" (letter case counts: write match)'],
    ['<case with="a"/>', '<case> has with but no match'],
    ['<use/>', '<use> needs a var attribute'],
    ['<use var="HTTP_A">a=1</use>', 'this <use> must be empty'],
    ['a=1<result/>', '<result> must come first'],
    ['<result cacheTime="soon"/>', 'cacheTime must be a positive whole number'],
    ['<result inherit="no"/>', 'inherit must be true or false'],
    ['<file src="gone.xml"/>', 'the included file gone.xml was not supplied'],
  ])('%s is refused', (content, cause) => {
    expect(() => run(content)).toThrow(`web.config:2: ${cause}`);
  });
});

describe('configuration files', () => {
  const whole = (content) => ({
    path: 'web.config',
    text: `<?xml version="1.0"?>\n<configuration xmlns="urn:any">\n${content}</configuration>`,
  });
  const section = (rules) => `<system.web><pages/><browserCaps>${rules}</browserCaps></system.web>`;

  test('sections run outermost first, unless one declines to inherit', () => {
    const outer = capsFile('<result type="Some.Type, Lib"/><use var="HTTP_USER_AGENT"/><case>t=1</case> t=never');
    expect(capabilitiesOf({ configs: [outer, whole(section('t=%{t}2'))] })).toEqual({ t: '12' });
    expect(capabilitiesOf({ configs: [outer, whole(section('<result inherit="false"/>t=%{t}2'))] })).toEqual({
      t: '2',
    });
  });

  test("a location counts only when it is the file's own folder", () => {
    const locations = `<location path=".">${section('a=1')}</location>\n<location path="admin">${section('b=1')}</location>`;
    const sources = { configs: [whole(locations)] };
    expect(capabilitiesOf(sources)).toEqual({ a: '1' });
    expect(createAspNetProvider(sources).warnings).toEqual([expect.stringMatching(/^web.config:4: .*"admin"/)]);
  });

  test.each([
    [whole('<system.web/>'), 'there is no <browserCaps>'],
    [capsFile('<use var="REMOTE_ADDR" as="a"/>'), 'only the server knows the variable "REMOTE_ADDR"'],
    [capsFile('', 'provider="Site.Detector"'), 'its own code, "Site.Detector"'],
  ])('warning %#', (config, warning) => {
    expect(createAspNetProvider({ configs: [config] }).warnings).toEqual([expect.stringContaining(warning)]);
  });

  test.each([
    [whole(section('') + section('')), 'only one <browserCaps>'],
    [whole('<system.web><browsercaps/></system.web>'), 'expected <browserCaps>'],
    [{ path: 'web.config', text: '<project/>' }, '<project> does not belong here'],
    [capsFile('', 'userAgentCacheKeyLength="-1"'), 'must be a positive whole number'],
    [capsFile('<EncryptedData/>', 'configProtectionProvider="Rsa"'), 'encrypted'],
    [capsFile('a=1', 'configSource="x"'), 'must be empty'],
  ])('refusal %#', (config, cause) => {
    expect(() => createAspNetProvider({ configs: [config] })).toThrow(cause);
  });
});

describe('included files', () => {
  const config = { path: 'site/web.config', text: '<browserCaps configSource="Conf\\Caps.config"/>' };
  const source = capsFile('<case><file src="..\\more.XML"/> t=1</case>', '', 'site/conf/caps.config');

  test('are found from the including file in any letter case, and run last', () => {
    const include = includeFrom([source, capsFile('t=%{t}2', '', 'site/More.xml')]);
    const found = detect({ configs: [config], include });
    expect(found.capabilities.get('t')).toBe('12');
    expect(found.sources.get('t').file).toBe('site/More.xml');
  });

  test('are listed', () => {
    expect([config, source].map(listIncludes)).toEqual([['site/Conf/Caps.config'], ['site/more.XML']]);
    expect(listIncludes(capsFile('<file src="D:\\x.xml"/><file src="../y.xml"/>'))).toEqual(['D:/x.xml', '../y.xml']);
  });

  test('are found by name alone only when they have no folder', () => {
    const include = includeFrom([capsFile('', '', 'a.xml'), capsFile('', '', 'other/b.xml')]);
    expect(['conf/A.xml', 'conf/b.xml'].map((path) => include(path)?.path)).toEqual(['a.xml', undefined]);
  });

  test('cannot include more, so a file that names itself ends', () => {
    const looping = capsFile('<file src="web.config"/>');
    expect(() => detect({ configs: [looping], include: includeFrom([looping]) })).toThrow('cannot have <file>');
    expect(() => detect({ configs: [config], include: () => config })).toThrow('attribute "configSource"');
  });
});
