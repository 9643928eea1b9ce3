import { expect, test } from 'vitest';
import { createAspNetProvider } from '../../../../src/capabilities/aspnet/create-aspnet-provider.js';
import { capabilitiesOf, capsFile, detect, sets, when, withApp } from './files.js';

const sample = `<?xml version="1.0" encoding="utf-8"?>
<!-- it's a <sample> -->
<browserCaps>
  <case match="a(g)" >
    found = $1
  </case>
</browserCaps>
`;
const configs = (text) => ({ configs: [{ path: 'web.config', text }] });

test.each([
  ['CRLF', sample.replaceAll('\n', '\r\n'), 5, 0],
  ['CR', sample.replaceAll('\n', '\r'), 5, 0],
  ['a byte-order mark', `\uFEFF${sample}`, 5, 0],
  ['CDATA', sample.replace('found = $1', '<![CDATA[found = $1]]>'), 5, 0],
  ['a bare DOCTYPE', sample.replace('<!--', '<!DOCTYPE browserCaps><!--'), 5, 0],
  ['a namespace', sample.replace('<browserCaps', '<browserCaps xmlns="urn:any"'), 5, 0],
  ['non-breaking indents', sample.replaceAll('  ', '\u00A0\u00A0'), 5, 0],
  ['non-breaking spaces everywhere', `${sample.replaceAll(' ', '\u00A0')}\u00A0`, 5, 1],
  ['blank lines first', `\n \n${sample}`, 7, 1],
])('a file with %s gives the same answer', (_name, text, line, warnings) => {
  const found = detect(configs(text));
  expect([...found.capabilities]).toEqual([['found', 'g']]);
  expect(found.sources.get('found').line).toBe(line);
  expect(createAspNetProvider(configs(text)).warnings).toHaveLength(warnings);
});

test('a non-breaking space in a pattern stays one, with a warning', () => {
  const sources = { configs: [capsFile('<case match="a\u00A0b">hit=1</case>')] };
  expect(capabilitiesOf(sources, 'a b')).toEqual({});
  expect(createAspNetProvider(sources).warnings).toEqual([expect.stringMatching(/^web.config:2: .*non-breaking/)]);
});

test('a pattern keeps its line ends, which end its comments', () => {
  const sources = { configs: [capsFile('<case match="(?x) a # first\r\n (?&lt;n&gt;g) # second">hit=${n}</case>')] };
  expect(capabilitiesOf(sources)).toEqual({ hit: 'g' });
});

test.each(['&#x1F;', '&#0;', '&#27;', '&#xFFFE;', '&#xD83D;&#xDE00;'])(
  'an unrelated setting may hold %s, as in .NET',
  (reference) => {
    const text = `<configuration><appSettings><add value="a${reference}"/>${reference}</appSettings><system.web>
    <browserCaps>found=yes</browserCaps></system.web></configuration>`;
    expect(capabilitiesOf(configs(text))).toEqual({ found: 'yes' });
  },
);

test('a reference to a control character is that character, except in CDATA', () => {
  const sources = { configs: [capsFile('<!-- <![CDATA[ -->a="x&#x1F;y" <![CDATA[b="&#x1F;"]]>')] };
  expect(capabilitiesOf(sources)).toEqual({ a: 'x\x1fy', b: '&#x1F;' });
});

test('spaces around ids and names are passed over, with warnings', () => {
  const sources = withApp(`<browser id="A " parentID="\u00A0Default">${when('a')}${sets({ ' x ': '1' })}</browser>`);
  expect(capabilitiesOf(sources)).toEqual({ x: '1' });
  expect(createAspNetProvider(sources).warnings).toHaveLength(3);
});

test.each([
  ['', /^web.config:1: /],
  ['<browserCaps>\n<case>\n</browserCaps>', /^web.config:3: malformed XML: .*<case> of line 2 is still open/],
  ['<browserCaps>\n<case>', /^web.config:2: malformed XML: unclosed tag: case$/],
  ['<browserCaps>\n<case match="(?<a>b)"/></browserCaps>', /^web.config:2: malformed XML: .*write &lt;/],
  ['<browserCaps>\n<case match="a&b"/>\n\n</browserCaps>', /^web.config:2: malformed XML: .*write &amp;/],
  ['<browserCaps>\n\na=&secret;</browserCaps>', /^web.config:3: malformed XML: undefined entity/],
  ['\n<!DOCTYPE a [\n<!ENTITY e "x">]><browserCaps/>', /^web.config:2: DTD entities are not supported/],
  ['<!doctype html><title>404</title>', /^web.config:1: this is an HTML page/],
  ['<html><body>Sign in<br></body></html>', /^web.config:1: this is an HTML page/],
])('%j is refused', (text, message) => {
  expect(() => createAspNetProvider(configs(text))).toThrow(message);
});

test("a file's text cannot forge lines or escape codes in a message", () => {
  expect(() => createAspNetProvider(withApp('<browser refID="a&#10;b\u202E\u009B"/>'))).toThrow(
    '"a\uFFFDb\uFFFD\uFFFD"',
  );
});
