import { expect, test } from 'vitest';
import { checkSentences } from '../../../extension/popup/trouble/describe-check.js';
import { checkableRequests } from '../../../src/page/health/trouble.js';
import { checkRequest } from '../../../src/survey/check/check-request.js';
import { told } from '../../support/told.js';

async function check(replyOf, known = ['web-1', 'web-2', 'web-3']) {
  const { evidence, lead } = await told('1 /, 2 /orders call 500');
  let turn = 0;
  async function send(url) {
    const { server = `web-${1 + (turn % 3)}`, status = 200, ...headers } = replyOf(1 + (turn++ % 3), url, turn);
    const all = Object.entries({ ...(server && { 'X-ResponseOrigin': server }), ...headers });
    return { status, body: null, headers: all.map(([name, value]) => ({ name, value })) };
  }
  const answer = await checkRequest({
    request: lead.request.request,
    known,
    rules: [],
    send,
    signal: new AbortController().signal,
  });
  return { requests: turn, text: checkSentences(evidence, lead.request, answer).join(' ') };
}

// prettier-ignore
test.each([
  ['a failure that has passed', () => ({}), 'It works on every server now: 200 from web-1, web-2 and web-3.'],
  ['one that comes and goes', (_, __, turn) => ({ status: turn % 2 ? 500 : 200 }), /^It comes and goes/],
  ['a farm with no names', (n) => ({ server: '', status: n === 2 ? 500 : 200 }), /500 in 4 of 12 tries/, []],
  ['a balancer that keeps to one server', () => ({ server: 'web-1' }), 'The servers that were reached answer alike: 200 from web-1. Not reached: web-2 and web-3.'],
  ['a cache that ignores queries', () => ({ status: 500, Age: '60' }), /^No server was reached.* purge it\.$/],
])('a check of %s claims no more than it saw', async (_, replyOf, expected, known) => {
  const { text, requests } = await check(replyOf, known);
  expect(text).toMatch(expected);
  expect(requests).toBeLessThanOrEqual(48);
});

test('neither a write nor an address with a secret can be repeated', async () => {
  const { evidence } = await told(
    '1 /, 2 POST /pay call 500, 2 /file?token=Zk3x9QpL2mVt8RwYb4Nc call 500, 2 /list?p=2 call 500',
  );
  expect(new Set(checkableRequests(evidence).map(({ url }) => url))).toEqual(new Set(['https://shop.test/list?p=2']));
});
