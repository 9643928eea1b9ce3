import { expect, test } from 'vitest';
import { builtInProvider, findVerdict, formatJunit, surveyFarm } from '../../../src/index.js';
import { requestHeadersOf, todaysBrowsers } from '../../../src/survey/browsers/todays-browsers.js';
import { formatReport } from '../../../src/survey/gate/outcome.js';
import { exitStatusOf } from '../../../src/survey/verdict.js';

/** `reply` gets the agent and the number of the server, of `servers` in turn. None is named unless it says so. */
function compare(reply, servers = 3) {
  let turn = 0;
  function fetch(_url, { headers }) {
    const { status = 200, text = 'Welcome', ...more } = reply(headers['User-Agent'], 1 + (turn++ % servers));
    return new Response(`<h1>${text} to the shop</h1><script nonce="${crypto.randomUUID()}"></script>`, {
      status,
      headers: more,
    });
  }
  return surveyFarm({ url: 'https://shop.test/', browsers: true, fetch });
}

const phones = (headers) => (agent) => ({ text: agent.includes('Mobile') ? 'Hello' : 'Welcome', ...headers });

// prettier-ignore
test.concurrent.each([
  ...[2, 3, 4, 6, 7].map((servers) => [`${servers} nameless servers that differ`, (_, n) => ({ text: n === 2 ? 'Hello' : 'Welcome' }), 0, 'Every browser gets the same page.', servers]),
  ['a server that fails every browser', (_, n) => ({ status: n === 1 ? 500 : 200, 'X-ResponseOrigin': `web-${n}` }), 0, 'Every browser gets the same page.'],
  ['a crawler that is refused', (agent) => ({ status: agent.includes('bot') ? 403 : 200 }), 0, 'Googlebot is turned away with 403, which is no fault'],
  ['a browser that fails', (agent) => ({ status: agent.includes('Macintosh') ? 500 : 200 }), 1, 'Safari gets a 500.'],
  ['a page that no cache may keep', phones({ 'Cache-Control': 'private' }), 0, 'Phones get another page.\n'],
  ['a Vary that is about something else', phones({ Vary: 'Accept-Encoding' }), 1, 'A shared cache may'],
  ['a Vary by a hint, which an iPhone does not send', phones({ Vary: 'Sec-CH-UA-Mobile' }), 1, 'A shared cache may'],
  ['a Vary by the cache’s own class of device', phones({ Vary: 'X-Device' }), 0, 'Phones get another page.\n'],
  ['phones that are sent elsewhere for good', (agent) => (agent.includes('Mobile') ? { status: 301, Location: 'https://m.shop.test/' } : {}), 1, 'Phones are redirected with 301.'],
  ['a page that nobody gets', () => ({ status: 403 }), 0, 'The browsers were not compared. None was served'],
])('%s', async (_, reply, exitStatus, text, servers) => {
  const report = await compare(reply, servers);
  expect(formatReport(report)).toContain(text);
  expect([exitStatusOf(report), formatJunit(report).includes('<failure')]).toEqual([exitStatus, exitStatus === 1]);
  expect(findVerdict(report).kind).toMatch(/^browser/);
});

test('each browser is taken for what it stands for, and its hints agree with its agent', () => {
  const seen = todaysBrowsers.map((browser) => {
    const { capabilities, warnings } = builtInProvider.detect(requestHeadersOf(browser));
    return [capabilities.get('browser'), capabilities.get('ismobiledevice') === true, ...warnings].join();
  });
  expect(seen).toEqual([
    'Chrome,false',
    'Firefox,false',
    'Safari,false',
    'Safari,true',
    'Chrome,true',
    'Googlebot,false',
  ]);
});

test.each([{ assets: true }, { wait: '5s' }, { expected: 3 }, { count: 10 }])(
  'it does not go with %j',
  async (more) => {
    await expect(surveyFarm({ url: 'https://shop.test/', browsers: true, ...more })).rejects.toThrow(/^--browsers /);
  },
);
