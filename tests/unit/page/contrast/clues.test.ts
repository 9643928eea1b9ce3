import { describe, expect, test } from 'vitest';
import { told } from '../../../support/told.js';
import { form } from './journey-parts.js';

describe('one occurrence is a clue, and no finding', () => {
  const token = 'Zk3x9QpL2mVt8RwYb4Nc';
  // prettier-ignore
  test.each([
    ['a session in memory', '2 /enter s=a, 1 /account 302 /login, 3 /login', 'web-1 turned you away. Your session began on web-2.', false],
    ['OAuth’s state in memory', '1 /oauth/start 302 https://id.test/auth?state=S, - https://id.test/auth?state=S 302 /oauth/callback?state=S, 2 /oauth/callback?state=S 400',
      'This sign-in began on web-1 and came back to web-2.', false],
    ['SignalR without affinity', `3 /, 1 POST /hub/negotiate call, 3 /me call, 2 /hub?id=${token} call 404`,
      'The call before it went to web-1, and this one to web-2. If the two are a pair, they need affinity.', false],
    ['a form', form(1, 2), 'It went to web-2 from a page that web-1 made.', true],
    ['a clock', '1 /, 3 /me call, 2 /me call 401 ahead:7min', 'By its clock, web-2 is 7 min ahead.', false],
    ['a pinned server that hangs', '1 / SERVERID=web-1, 1 /a, - /cart call 4s dropped', 'Your cookie pins you to web-1', true],
    ['a 404 that a cache kept', '1 /, 2 /app.js script 404 Age:180 Via:varnish X-Cache:HIT', 'kept 3 min ago', true],
  ])('%s', async (_, journey, clue, hasMark) => {
    const { lead, trouble } = await told(journey);
    expect([lead.headline, ...lead.known].join('\n')).toContain(clue);
    expect([trouble.findings, trouble.marksIcon]).toEqual([[], hasMark]);
  });

  // prettier-ignore
  test.each([
    ['1 / SERVERID=web-1, 1 /a, - /cart call 4s dropped', 'no answer in 4 s, /cart (pinned to web-1)', true],
    ['1 /, - /checkout call 25s dropped', 'no answer in 25 s, /checkout', true],
    ['1 /, - /checkout call 200s dropped', 'no answer in 3 min, /checkout', true],
    ['1 /, 2 /cart call, - /cart call waiting, wait 15s', 'no answer in 15 s, /cart', true],
    ['1 /, - /cart call waiting, wait 25s', 'no answer in 25 s, /cart', false],
    ['1 /, - /checkout waiting, wait 15s', 'no answer in 15 s, /checkout', true],
    ['1 /, - /checkout 25s dropped', 'no answer in 25 s, /checkout', true],
    ['1 /, 2 /app.js script 404 Age:180 X-Cache:HIT', '404 from a cache, /app.js (cached)', true],
    ['1 /, 2 PATCH /api/rename call 409', '409 from web-2, /api/rename', false],
    ['1 /, 2 /logo.png image 404', '404 from web-2, /logo.png', false],
    ['1 /, 2 /cart call 500', '500 from web-2, /cart', true],
    ['1 /, 2 /cart call 500, wait 11min', '500 from web-2, /cart', false],
  ])('%s is told as %s', async (journey, line, hasMark) => {
    const { lines, trouble } = await told(journey);
    expect([lines, trouble.marksIcon]).toEqual([[`Failed request: ${line}`], hasMark]);
  });
});
