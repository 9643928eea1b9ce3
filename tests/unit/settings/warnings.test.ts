import { expect, test } from 'vitest';
import { checkLink, checkRule } from '../../../src/settings/check-entry.js';
import { warningsAbout, findLookAlikes } from '../../../src/settings/warnings.js';
import { fillLinks } from '../../../src/settings/links.js';
import { parseSettings } from '../../../src/settings/read-settings.js';
import { importSettings } from '../../../src/settings/settings-file.js';
import { parseSite } from '../../../src/settings/sites.js';

const site = 'shop.test';
const linkTo = (query) => ({ site, url: `https://logs.test/?q=${query}` });

test.each([
  '{request-id}',
  '{Request_ID}',
  '{ requestId }',
  '{request id}',
  '%7BrequestId%7D',
  '%7brequest-id%7d',
  '%7B%20requestid%20%7D',
])('a link with %s is filled in, also one that was stored so', (written) => {
  const { links } = parseSettings({ version: 2, links: [linkTo(written)] });
  expect(fillLinks(links, { requestId: 'abc' })[0].url).toBe('https://logs.test/?q=abc');
  expect(checkLink(linkTo(written), [])).toEqual({ entry: linkTo('{requestId}') });
});

test.each(['{trace-id}', '%7BtraceId%7D', '%257BrequestId%257D', '${requestId}', '{{requestId}}'])(
  'a link with %s is refused in the form, and a stored one opens with a warning',
  (written) => {
    expect(checkLink(linkTo(written), []).problems.get('url')).toContain('would never be filled in');
    expect(warningsAbout(parseSettings({ version: 2, links: [linkTo(written)] }))).toEqual([
      expect.stringMatching(/^links\[0\]: .*never/),
    ]);
  },
);

test.each(['{app="shop"}', '{"q":"{requestId}"}', '%7B%22a%22%3A1%7D', '{}'])(
  "a search's own braces, as in %s, are no warning",
  (written) => {
    expect(checkLink(linkTo(written), [])).toHaveProperty('entry');
  },
);

test.each([
  [{ header: 'Authorization' }, false],
  [{ header: 'set-cookie', pattern: 'node=(\\w+)' }, false],
  [{ header: 'X-Api-Key' }, false],
  [{ cookie: 'PHPSESSID' }, false],
  [{ cookie: 'shop_session' }, false],
  [{ cookie: 'PHPSESSID', pattern: '~(.+)' }, true],
  [{ cookie: 'JSESSIONID' }, true],
  [{ cookie: 'node' }, true],
  [{ header: 'X-Pod' }, true],
])('the rule %j can name a server: %s', (fields, canName) => {
  const rule = { site, ...fields };
  expect('entry' in checkRule(rule, [])).toBe(canName);
  const stored = parseSettings({ version: 1, rules: [rule] });
  expect([stored.rules, warningsAbout(stored).length]).toEqual([[rule], canName ? 0 : 1]);
});

test.each([
  ['https://a.test/ https://b.test/', 'more than one site'],
  ['a.test/, b.test', 'more than one site'],
  ['a.test, b.test', 'more than one site'],
  ['a.test/;*.b.test', 'more than one site'],
  ['https://a.test/,https://b.test', 'more than one site'],
  ['a.test/?x=1\nb.test', 'more than one site'],
  ['10.0.0.0/8', 'a range of addresses'],
  ['192.168.0.0/255.255.0.0', 'a range of addresses'],
  ['2001:db8::/32', 'a range of addresses'],
])('%j is %s', (typed, cause) => {
  expect(() => parseSite(typed)).toThrow(cause);
});

test.each([
  'http://10.0.4.2/8',
  '10.0.4.2/cart',
  'https://10.0.4.2/a;jsessionid=1.node1',
  'https://10.0.4.2/?to=a.test,b.test',
])('%s is still one address', (typed) => {
  expect(parseSite(typed)).toBe('10.0.4.2');
});

test.each([
  ['{"version": 2,\n"servers": [],\n"servers": []}', 'team.json:3: "servers" is given twice'],
  [
    '{"version": 2, "rules": [{"site": "a.test", "header": "A",\n"h\\u0065ader": "B"}]}',
    'team.json:2: "header" is given twice',
  ],
])('a repeated key is refused', (text, message) => {
  expect(() => importSettings(text, 'team.json')).toThrow(message);
});

test.each([
  [{ name: 'web-01', alias: 'Blue' }, { name: 'web-02', alias: 'blue' }, 1],
  [{ name: 'web-01', label: 'A' }, { name: 'web-02', alias: 'web-01' }, 1],
  [{ name: 'web-01', alias: 'Blue', site: '*.test' }, { name: 'web-02', alias: 'Blue' }, 1],
  [{ name: 'web-01', alias: 'Blue', site: 'other.test' }, { name: 'web-02', alias: 'Blue' }, 0],
  [{ name: 'web-01', alias: 'web-02' }, { name: 'web-02', alias: 'web-01' }, 0],
])('%j and %j look alike: %i', (one, other, count) => {
  expect(
    findLookAlikes([
      { site, ...one },
      { site, ...other },
    ]).size,
  ).toBe(count);
});

test.each(['{requestId&h={server}', 'requestId}&h={server}', '{server}&t={time', '%7BrequestId&h=1', '{path&h=host}'])(
  'a link with a brace missing, as in %s, is refused in the form, and a stored one opens with a warning',
  (written) => {
    expect(checkLink(linkTo(written), []).problems.get('url')).toContain('would never be filled in');
    expect(warningsAbout(parseSettings({ version: 2, links: [linkTo(written)] }))).toHaveLength(1);
  },
);

test.each(['{host="{host}"}', '{status:{status},q:{"path":"{path}"}}', '%7Bserver%3D%22{server}%22%7D'])(
  'the braces of a search such as %s are no placeholder',
  (written) => expect(checkLink(linkTo(written), [])).toEqual({ entry: linkTo(written) }),
);

test.each(['pod=(.+) ', ' pod=(.+)', 'pod=(.+)\u00a0'])(
  'the pattern %j is refused in the form, and a stored one opens whole with a warning',
  (pattern) => {
    const rule = { site, header: 'X-Pod', pattern };
    expect(checkRule(rule, []).problems.get('pattern')).toContain('starts or ends with a space');
    const stored = parseSettings({ version: 2, rules: [rule] });
    expect([stored.rules, warningsAbout(stored).length]).toEqual([[rule], 1]);
  },
);

test('a file that lists a server twice opens with a warning, and a policy may list it too', () => {
  const servers = ['Blue', 'Green'].map((alias) => ({ site, name: 'web-01', alias }));
  expect(warningsAbout(importSettings(JSON.stringify({ version: 2, servers }), 'a.json'))).toEqual([
    'servers[1]: "web-01" is listed twice on shop.test, and where the entries differ the first wins',
  ]);
  expect(warningsAbout(parseSettings({ version: 2, servers: [servers[0]] }), [servers[1]])).toEqual([]);
});

test.each(['/map/@52.52,13.40,12z', '/img/w_100,photo.jpg', '/a;b.c/d', '/min/a.js,b.js?v=1'])(
  'a pasted address with the path %s is one site',
  (path) => expect(parseSite(`https://shop.test${path}`)).toBe(site),
);
