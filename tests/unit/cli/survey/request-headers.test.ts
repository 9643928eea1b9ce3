import zlib from 'node:zlib';
import { expect, test } from 'vitest';
import { sendRequest } from '../../../../src/node/http/send-request.js';
import { serve, survey, writeTemporary } from './servers.js';

/** The header lines that the server received. */
async function linesSentWith(args, login = '') {
  const { url, seen, address } = await serve();
  expect(await survey(url.replace('//', `//${login}`), '--count=1', ...args)).toMatchObject({ status: 0, errors: '' });
  const raw = seen[0].rawHeaders.map((text) => Buffer.from(text, 'latin1').toString().replace(address, 'HOST'));
  return raw.flatMap((name, index) => (index % 2 ? [] : `${name}: ${raw[index + 1]}`));
}

const [host, accept, encoding, agent, connection] = [
  'Host: HOST',
  'Accept: text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8',
  `Accept-Encoding: gzip, deflate, br${zlib.createZstdDecompress ? ', zstd' : ''}`,
  'User-Agent: response-origin',
  'Connection: close',
];
const defaults = [host, accept, encoding, agent, connection];

test.each([
  ['nothing', [], defaults],
  [
    'a repeated header',
    ['-H', 'X-A: 1', '--request-header', 'x-a:2', '-HX-B: a: b'],
    [...defaults, 'X-A: 1', 'X-A: 2', 'X-B: a: b'],
  ],
  [
    'a default in another case',
    ['-H', 'user-agent: Kiosk/2'],
    [host, accept, encoding, connection, 'user-agent: Kiosk/2'],
  ],
  ['defaults without values', ['-H', 'User-Agent:', '-H', 'Accept: ', '-H', 'Connection:'], [host, encoding]],
  ['an empty header', ['-H', 'X-Empty;'], [...defaults, 'X-Empty: ']],
  ['another Host', ['-H', 'Host: shop.test'], [accept, encoding, agent, connection, 'Host: shop.test']],
  ['two Cookie headers', ['-H', 'Cookie: a=1', '-H', 'Cookie: b=2'], [...defaults, 'Cookie: a=1; b=2']],
  ['text beyond Latin-1', ['-H', 'X-City: Łódź'], [...defaults, 'X-City: Łódź']],
])('sends a browser’s Accept, and takes -H as curl does, for %s', async (_title, args, lines) => {
  expect(await linesSentWith(args)).toEqual(lines);
});

test('sends the login in the address, unless -H replaces or removes it', async () => {
  const basic = `Authorization: Basic ${Buffer.from('zoë:p@ss%zz').toString('base64')}`;
  expect(await linesSentWith([], 'zoë:p%40ss%zz@')).toEqual([...defaults, basic]);
  expect(await linesSentWith(['-H', 'Authorization: Bearer t'], 'a:b@')).toEqual([
    ...defaults,
    'Authorization: Bearer t',
  ]);
  expect(await linesSentWith(['-H', 'Authorization:'], 'a:b@')).toEqual(defaults);
});

test('reads headers from a file as Windows saves it, and names a bad line', async () => {
  const good = writeTemporary('headers', Buffer.from('\uFEFFX-A: 1\r\n\r\nX-B: 2\r\n', 'utf16le'));
  expect(await linesSentWith(['-H', `@${good}`])).toEqual([...defaults, 'X-A: 1', 'X-B: 2']);

  const { url, seen } = await serve();
  const bad = writeTemporary('headers', 'X-A: 1\nlost-token\n');
  expect(await survey(url, '-H', `@${bad}`)).toMatchObject({
    status: 2,
    errors: expect.stringContaining('headers:2: a request header is written'),
  });
  expect((await survey(url, '-H', `@${bad}.gone`)).errors).toContain('headers.gone: no such file');
  expect(seen).toEqual([]);
});

test('warns of a file of headers that is empty', async () => {
  const { url } = await serve();
  expect(await survey(url, '-H', `@${writeTemporary('headers', '\r\n')}`)).toMatchObject({
    status: 0,
    errors: expect.stringContaining('headers: warning: it is empty'),
  });
});

test('puts the affinity cookie in place of the user’s own, and keeps the other cookies', async () => {
  const { url, seen } = await serve();
  const headers = [{ name: 'cookie', value: 'SERVERID=old; session=1' }];
  await sendRequest(new URL(url), new AbortController().signal, {
    headers,
    cookies: [{ name: 'SERVERID', value: 'new' }],
  });
  expect(seen[0].headers.cookie).toBe('session=1; SERVERID=new');
});
