import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { playJourney } from '../../support/journey.js';
import { ExtensionPlayer } from '../../support/players.js';
import { SimulatedExtension } from '../../support/simulated-extension.js';
import { inTurn, times, told } from '../../support/told.js';

const signIn = (server, id = 'a') => `${server} POST /login 302 /account sid=${id}`;
const signedIn = `${signIn(2)}, 2 /account 200`;
const turnedAway = (server) => `${server} /account 302 /login`;
const socket = (id) => `/socket.io/?EIO=4&t=${id}1&sid=${id.repeat(19)}1 call`;
const handshake = '2 /socket.io/?EIO=4&t=0 call 200';
const form = (from, to) => `${from} /edit, ${to} POST /save ${from === to ? 200 : 500}`;
const guests = (server) => (server === 2 ? '2 /orders' : `${server} /orders 302 /, ${server} /`);

describe('the outcome follows the server', () => {
  // prettier-ignore
  test.each([
    ['a database of its own', inTurn(7, (n) => `${n} /issues/2 ${n === 3 ? 404 : 200}`),
      'Servers disagree: 404 from web-3, 200 from web-1 and web-2, /issues/2', ['web-3']],
    ['that, whatever the servers are called', inTurn(7, (n) => `${['api-1', 'zeus', '10.0.0.7'][n - 1]} /issues/2 ${n === 3 ? 404 : 200}`),
      'Servers disagree: 404 from 10.0.0.7, 200 from api-1 and zeus, /issues/2', ['10.0.0.7']],
    ['that, past a cache buster and a heartbeat', ['1 /', inTurn(9, (n, turn) => `${n} /issues/2?_=176008640012${turn} call ${n === 3 ? 404 : 200}, 1 POST /beat call`)],
      'Servers disagree: 404 from web-3, 200 from web-1 and web-2, /issues/2', ['web-3']],
    ['a job on one server', ['1 /, 2 POST /api/exports call 202', inTurn(9, (n) => `${n} /api/exports/4711 call ${n === 2 ? 200 : 404}`)],
      'Servers disagree: 404 from web-1 and web-3, 200 from web-2, /api/exports/4711', []],
    ['an upload on one server', ['1 /', inTurn(7, (n) => `${n} /files/7.png image ${n === 2 ? 200 : 404}`)],
      'Servers disagree: 404 from web-1 and web-3, 200 from web-2, /files/7.png', []],
    ['uploads that each turn up only where they were stored', ['1 /', [1, 2, 3].map((n) => `${n} POST /files call 201, ${1 + (n % 3)} /files/${n}.png image 404, ${n} /files/${n}.png image`)],
      'Servers disagree: what one server stores is a 404 on another, /files/3.png', []],
    ['guests who are sent to /', ['2 POST /anmelden 200 s=a', inTurn(7, guests)],
      'Lost session: accepted by web-2, refused by web-1 and web-3, /orders', []],
    ['an API that only uses POST', ['2 POST /login 200 s=a, 1 POST /log call 204, 3 POST /log call 204', inTurn(12, (n) => `${n} POST /graphql call ${n === 2 ? 200 : 401}`)],
      'Lost session: accepted by web-2, refused by web-1 and web-3, POST /graphql', []],
    ['another key, after a greeting', ['1 POST /login 302 /home sessionid=a messages=m, 2 /home messages=', inTurn(7, (n) => (n === 3 ? '3 /orders 302 /login, 1 /login' : `${n} /orders`))],
      'Lost session: web-3 refuses the session that the others accept, /orders', ['web-3']],
    ['sessions that each refusal ends', [1, 2, 3].map((n) => `${signIn(n, n)}, ${n} /account, ${turnedAway(1 + (n % 3))} sid=, 1 /login`),
      'Lost session: a request gets 302 to /login on another server than set its cookie, /account', []],
    ['files on one server, where every answer renews a cookie', ['1 / s=0', [4, 5].map((id) => `2 POST /files 302 /list s=a${id}, 2 /list s=b${id}, 2 /files/${id} s=c${id}, 1 /files/${id} 404 s=d${id}, 3 /files/${id} s=e${id}`)],
      'Servers disagree: 404 from web-1, 200 from web-2 and web-3, /files/5', ['web-1']],
    ['an API that only uses POST, and renews a cookie', ['2 POST /login 200 s=a', inTurn(15, (n, turn) => `${n} POST /graphql call ${n === 2 ? 200 : 401} s=r${turn}`)],
      'Lost session: accepted by web-2, refused by web-1 and web-3, POST /graphql', []],
    ['another key, on a page that is not for this user', [signIn(1), inTurn(7, (n) => (n === 3 ? '3 /admin 302 /login' : `${n} /admin 403`))],
      'Lost session: web-3 refuses the session that the others accept, /admin', ['web-3']],
    ['another key, which puts off each form', [signIn(1), times(3, '1 /add, 2 /add, 3 POST /add 302 /login?next=/add'), '1 /add'],
      'Lost session: web-3 refuses the session that the others accept, POST /add', ['web-3']],
    ['records that lead away wherever they were not made', ['1 /', [1, 2, 3].map((n) => `${n} POST /orders 302 /list, ${n} /list, ${1 + (n % 3)} /orders/${n} 302 /list, ${n} /orders/${n}`)],
      'Servers disagree: what one server stores is a 302 to /list on another, /orders/3', []],
    ['sessions in memory, where signing in changes no cookie', ['3 /login s=a', [1, 2, 3].map((n) => `${n} POST /login 302 /a, ${1 + (n % 3)} /a 302 /login, 1 /login`)],
      'Lost session: a request gets 302 to /login on another server than set its cookie, /a', []],
    ['another key, which refuses different forms with a 400', '2 /a, 3 POST /a 302 /, 1 /b, 3 POST /b 400, 2 /b, 1 POST /b 400, 3 /b, 2 POST /b 302 /, 1 /c, 3 POST /c 400, 1 /c, 2 POST /c 400',
      'Servers disagree: a form fails with 400 when it goes to another server than made it, if one of the two is web-1, POST /c', ['web-1']],
    ['a server that refuses both the session’s forms and its pages', `${turnedAway(2)}, 2 /login, ${signedIn}, 3 /account, 2 /a, 1 POST /a 400, 3 /a, 1 POST /a 400, ${turnedAway(1)}`,
      'Lost session: a request gets 302 to /login on another server than set its cookie, if one of the two is web-1, /account', ['web-1']],
    ['an upload that was there at first', ['1 /, 2 POST /files call 201', [1, 3, 3, 2].map((n) => `${n} /files/7.png image ${n === 3 ? 404 : 200}`)],
      'Servers disagree: 404 from web-3, 200 from web-1 and web-2, /files/7.png', ['web-3']],
    ['a page that turns up only on the server that made it', '1 /, 3 POST /orders 302 /list, 1 /list, 2 /orders/7 404, 1 /orders/7 404, 1 /orders/7 404, 3 /orders/7',
      'Servers disagree: what one server stores is a 404 on another, /orders/7', []],
    ['a server that adds the same delay to four pages that no other has answered', '2 /a 930ms, 3 /b 96ms, 1 /c 186ms, 2 /d 955ms, 1 /e 145ms, 1 /f 47ms, 2 /g 973ms, 2 /h 948ms',
      'Slow server: web-2, 952 ms against 121 ms on the others, /h', ['web-2']],
    ['a slow server that answers one address from its memory', [inTurn(9, (n) => `${n} /a ${n === 2 ? 900 : 10}ms`), '2 /ping call', inTurn(3, (n) => `${n} /b ${n === 2 ? 900 : 10}ms`)],
      'Slow server: web-2, 900 ms against 10 ms on the others, /b', ['web-2']],
    ['a server that is slow from its first answer, on any page', '2 /a 900ms, 1 /a, 3 /b, 2 POST /c 900ms, 1 /d, 2 /e 900ms, 3 /f',
      'Slow server: web-2, 900 ms against 10 ms on the others, /a', ['web-2']],
    ['a session that another server silently replaces', [1, 2, 3].map((n) => `${n} POST /login 302 /cart sid=a${n}, ${n} /cart, ${n} /cart, ${n} /cart, ${1 + (n % 3)} /cart sid=b${n}`),
      'Lost session: a server drops the cookie that another has set, /cart', []],
    ['a session that another server silently deletes', [1, 2, 3].map((n) => `${n} POST /login 302 /wiki sid=a${n}, ${n} /wiki, ${n} /wiki, ${n} /wiki, ${1 + (n % 3)} /wiki sid=`),
      'Lost session: a server drops the cookie that another has set, /wiki', []],
    ['forms that get a 403 from any other server', [[1, 2], [2, 1], [1, 1], [1, 2]].map(([from, to]) => `${from} /edit, ${to} POST /save ${from === to ? 200 : 403}`),
      'Servers disagree: a form fails with 403 when it goes to another server than made it, POST /save', []],
    ['a key for forms on each server', [form(1, 2), form(1, 1), form(2, 2), form(2, 1)],
      'Servers disagree: a form fails with 500 when it goes to another server than made it, POST /save', []],
    ['sockets without affinity', ['1 /', ['a', 'b', 'c'].map((id) => `${handshake}, 2 ${socket(id)} 200, 3 ${socket(id)} 400`)],
      'Lost session: a request gets 400 when it goes to another server than the step before, /socket.io/', []],
    ['a slow server, with ids', inTurn(15, (n, turn) => `${n} /product/${100 + turn} ${n === 2 ? 900 : 10}ms`),
      'Slow server: web-2, 900 ms against 10 ms on the others, /product/113', ['web-2']],
    ['a server that is slow with one kind of address', [inTurn(15, (n) => `${n} /`), inTurn(12, (n) => `${n} /report ${n === 2 ? 900 : 10}ms`)],
      'Slow server: web-2, 900 ms against 10 ms on the others, /report', ['web-2']],
    ['a clock', inTurn(7, (n) => `${n} / ${n === 2 ? 'ahead:7min' : ''}`), 'Clock: web-2 is 7 min ahead', ['web-2']],
    ['a clock, where the browser’s is wrong too', inTurn(7, (n) => `${n} / ahead:${n === 2 ? 0 : 7}min`), 'Clock: web-2 is 7 min behind', ['web-2']],
  ])('%s', async (_, journey, line, blamed) => {
    const { lines, trouble } = await told(journey);
    expect(lines.at(-1)).toBe(line);
    expect([trouble.findings[0].blamed, trouble.marksIcon]).toEqual([blamed, true]);
  });

  test('the server that took the write is named', async () => {
    const { lead } = await told([
      '1 /, 2 POST /jobs call 202',
      inTurn(9, (n) => `${n} /jobs/7 call ${n === 2 ? 200 : 404}`),
    ]);
    expect(lead.known).toEqual(['Only web-2, which took the POST, knows it.']);
  });

  test('a server whose form sends a signed-in user on is not the one that refuses', async () => {
    const refusal = (form) =>
      `3 /orders 302 /login?next=/orders, ${form} /login?next=/orders ${form === 1 ? '302 /orders' : ''}`;
    const { everFound } = await told([
      signIn(1),
      '1 /orders, 2 /orders',
      [3, 1, 4, 1, 3, 1, 4].map(refusal),
      '2 /orders',
    ]);
    expect(new Set(everFound.flatMap(({ blamed }) => blamed))).toEqual(new Set(['web-3']));
  });

  test('a server is not blamed for refusing sessions that all began on one other', async () => {
    const refused = times(3, '3 POST /login call 200 s=c, 2 /me call 401 s=');
    const { everFound } = await told([
      '1 /, 1 /me call 401, 1 POST /login call 200 s=a, 1 /me call, 2 POST /login call 200 s=b, 3 /me call, 1 /me call',
      refused,
    ]);
    expect(everFound.length).toBeGreaterThan(0);
    expect(everFound.flatMap(({ blamed }) => blamed)).toEqual([]);
  });

  test('a finding goes once its server is mended, and after ten minutes', async () => {
    const broken = inTurn(7, (n) => `${n} /issues/2 ${n === 3 ? 404 : 200}`);
    expect((await told([broken, '3 /issues/2'])).lines).toEqual([]);
    expect((await told([broken, 'wait 11min'])).lines).toEqual([]);
  });
});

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

test.each([
  [
    'a page that is not for this user',
    [signedIn, inTurn(9, (n) => `${n} /orders, ${n} /reports 302 /login, ${n} /login`)],
  ],
  ['a heavy operation, in turn', ['1 /', inTurn(12, (n) => `${n} POST /graphql call ${n === 3 ? 500 : 10}ms`)]],
  [
    'an operation that is refused, in turn',
    ['1 /', inTurn(12, (n) => `${n} POST /graphql call ${n === 3 ? 400 : 200}`)],
  ],
  [
    'a record that is made and deleted, in turn',
    ['1 /', times(3, '1 PUT /a call, 2 /a call, 1 DELETE /a call 204, 3 /a call 404')],
  ],
  ['three records that others delete', [1, 2, 3].map((id) => `1 /orders/${id}, 2 /orders/${id}, 3 /orders/${id} 404`)],
  [
    'jobs that are not ready yet',
    [7, 8].map((id) => `2 POST /jobs call 202, 1 /jobs/${id} call 404, 3 /jobs/${id} call 404, 2 /jobs/${id} call`),
  ],
  [
    'a job that is ready at the fourth call',
    '2 POST /jobs call 202, 1 /jobs/7 call 404, 3 /jobs/7 call 404, 1 /jobs/7 call 404, 2 /jobs/7 call',
  ],
  [
    'a form that is corrected four times',
    '1 /a, 1 POST /a 302 /, 1 /b, 2 POST /b 422, 3 POST /b 422, 1 POST /b 422, 2 POST /b 422, 2 POST /b 302 /',
  ],
  [
    'slips in three forms, and an expiry',
    `1 /login, 2 POST /login 422, ${signedIn}, 1 /a, 3 POST /a 422, 4 /b, 5 POST /b 422, ${turnedAway(6)}`,
  ],
  [
    'records that the user deletes, where a token is renewed',
    [7, 8, 9]
      .map(
        (id) =>
          `1 /orders/${id} call, 2 DELETE /orders/${id} call 204, 1 POST /refresh call 200 s=${id}, 2 /me call, 3 /orders/${id} call 403`,
      )
      .toSpliced(0, 0, '1 /me call 403, 1 POST /refresh call 200 s=0, 1 /me call'),
  ],
  [
    'sign-outs before a burst of calls',
    [1, 2, 3].map((id) => [
      `1 POST /login call 200 s=${id}, 1 /me call, 2 POST /logout call 204, 3 /me call 401`,
      inTurn(120, (n, turn) => `${n} /item/${turn} call beside`),
    ]),
  ],
  ['three heavy pages, in turn', times(4, '1 /a, 2 /x 900ms, 1 /b, 2 /y 900ms, 1 /c, 2 /z 900ms')],
  ['heavy pages that fall to one server', '2 /a 400ms, 1 /a, 3 /b, 2 POST /c 1500ms, 1 /d, 2 /e 4s, 3 /f'],
  [
    'sign-outs, where every answer renews a cookie',
    [1, 2, 3].map(
      (n) =>
        `2 POST /login 302 /account s=a${n}, 2 /account s=b${n}, 1 POST /logout 302 /account s=c${n}, ${turnedAway(3)} s=d${n}, 1 /login s=e${n}`,
    ),
  ],
  [
    'a flash message in the session’s cookie',
    [1, 2, 3].map((n) => `1 /list, 1 /list, 1 POST /save 302 /list s=a${n}, 2 /list s=b${n}`),
  ],
  [
    'a cookie that holds the time',
    [
      '1 POST /save 302 /list t=0, 1 /list, 1 /list t=1',
      [1, 2, 3].map((n) => `1 POST /save 302 /list t=a${n}, 2 /list t=b${n}`),
    ],
  ],
  [
    'sign-outs that give a new id',
    [1, 2, 3].map((n) => `1 POST /login 302 /a s=a${n}, 1 /a, 1 /a, 1 /a, 2 /bye s=b${n}`),
  ],
  ['three wrong passwords', '1 /login, 2 POST /login 403, 1 POST /login 403, 2 POST /login 403, 2 POST /login 302 /'],
  [
    'a flash message’s own cookie',
    [1, 2, 3].map(() => '1 /list, 1 POST /save call 200 m=1, 1 /poll call, 1 /poll call, 2 /list m='),
  ],
  [
    'a basket’s cookie that some pages change',
    [1, 2, 3]
      .map((n) => `${n} POST /add 302 /p b=a${n}, ${n + 3} /p, ${n + 6} /p, ${n + 9} /p, ${n + 12} /p b=b${n}, ${n} /p`)
      .concat('1 POST /add 302 /p b=z, 1 /p'),
  ],
  ['two expiries', times(2, `${signedIn}, ${turnedAway(1)} sid=`)],
  [
    'a script that is sent as HTML, and runs',
    '1 /, 2 /config.php script Content-Type:text/html, 2 /vars.js script Content-Type:text/html',
  ],
  ['a long poll', ['1 /', times(2, '2 /updates call 25s'), '- /updates call waiting, wait 20s']],
  ['a long poll that the page starts again', '1 /, - /updates call 25s dropped, - /updates call waiting beside'],
  ['a slow spell of every server', [inTurn(6, (n) => `${n} /`), inTurn(9, (n) => `${n} / 900ms`)]],
  ['a browser whose clock is set', [inTurn(6, (n) => `${n} /`), inTurn(4, (n) => `${n} / ahead:60min`)]],
  ['a sign-out', `${signedIn}, 3 /logout 302 /account, ${turnedAway(1)}`],
  ['a sign-out that leads to the form', `${signedIn}, 1 /index.php?do=logout 302 /login sid=`],
  ['a sign-out by any write', `${signedIn}, 3 POST /graphql call 200, ${turnedAway(1)}`],
  ['a sign-out on another host', `${signedIn}, 3 https://id.shop.test/signout 200, ${turnedAway(1)}`],
  ['a sign-out that is answered late', `${signedIn}, 1 /account call 401, 3 DELETE /session call beside 204`],
  ['an expiry on every server', `${signedIn}, ${turnedAway(1)}, ${turnedAway(3)}, ${turnedAway(2)}`],
  ['an expiry on a server that knew the session', `${signedIn}, 1 /account 200, 3 /account 200, ${turnedAway(1)}`],
  ['an expiry after a pause', `${signedIn}, wait 60min, ${turnedAway(1)}`],
  ['an expiry, and a new sign-in', `${signedIn}, ${turnedAway(1)}, ${signIn(3, 'b')}, 2 /account 200`],
  ['a new id at sign-in', `1 /login 200 sid=x, 1 / 200, ${signIn(2)}, 3 /account 200, 1 / 200`],
  ['the same id after sign-in', `2 / 200 sid=a, ${turnedAway(1)}, 3 POST /login 302 /account, 2 /account 200`],
  ['an anonymous session', `2 / 200 sid=a, 3 / 200, ${turnedAway(1)}, ${turnedAway(3)}`],
  ['an anonymous basket', `2 POST /cart 302 /cart sid=a, 3 /cart 200, 1 /checkout 302 /login`],
  ['a wrong password', `3 /login 200 sid=x, 2 POST /login 200 sid=a, ${turnedAway(1)}, 2 POST /login 401`],
  ['a wrong password, by redirect', `2 POST /login 302 /login sid=a, ${turnedAway(1)}`],
  ['a second factor', `2 POST /login 302 /2fa sid=a, ${turnedAway(1)}`],
  ['a page that the user may not see', `${signedIn}, 1 /admin 403, 3 /admin 403`],
  ['a record that the user may not see', `${signedIn}, 2 /doc?id=1 200, 1 /doc?id=2 403, 2 /doc?id=1 200`],
  ['an area with its own sign-in', `${signedIn}, 1 /admin/ 302 /admin/login/?next=/admin/`],
  ['a page that asks staff to sign in', `${signIn(2)}, 1 /account 200, 1 /reports 302 /login`],
  ['a link to another site’s sign-in', `${signedIn}, 1 /connect 302 https://code.test/login/oauth`],
  ['terms to accept first', `${signIn(2)}, 1 /account 302 /terms?next=/account`],
  ['a second factor on the way', `${signIn(2)}, 1 /account 302 /auth/2fa`],
  ['a signed link that runs out', `${signedIn}, 2 /file?signature=1 200, 1 /file?signature=1 403`],
  ['an id that is renewed in time', '2 /a 200 PHPSESSID=a, 2 /a 200, 3 /b 200, 1 /a 200 PHPSESSID=b'],
  ['a slash that is added', `${signedIn}, 1 /blog/authentication 301 /blog/authentication/`],
  ['a bad form', `${signedIn}, 2 POST /address 200, 1 POST /address 400, 2 POST /address 200`],
  ['a limit on the rate', `${signedIn}, 1 /account 200, 1 /account 403, 2 /account 200`],
  ['a separate pool', `${signedIn}, api-1 /v1/me call 401, api-2 /v1/me call 401`],
  ['a separate pool without telling names', `${signedIn}, 10.0.0.7 /v1/me call 401`],
  ['another host', `${signedIn}, 1 https://api.shop.test/me call 401`],
  ['a rolling cookie', '1 / 200 laravel_session=a, 2 / 200 laravel_session=b, 3 / 200 laravel_session=c'],
  [
    'a cookie that is renewed now and then',
    '1 / 200 sid=a, 2 / 200, 3 / 200 sid=b, 1 / 200, 2 / 200 sid=c, 3 / 200, 1 / 200 sid=d',
  ],
  [
    'a token that is renewed',
    `${signIn(2)}, 2 /me call 200, 1 /me call 401, 3 POST /refresh call 200 sid=b, 2 /me call 200`,
  ],
  ['a request beside the sign-in', `3 / 200 sid=x, 3 /me call 200, ${signIn(2)}, 1 /me call beside 401`],
  ['a request beside a new id', `${signedIn}, 2 /me call 200, 1 /me call 401, 3 /news call beside 200 sid=b`],
  ['a restart of the one server', `${handshake}, 2 ${socket('a')} 200, 2 ${socket('a')} 400`],
  ['a short id', '2 /find call 200, 1 /find?sid=17 call 400'],
  ['a server that has been mended', `${signIn(2)}, ${turnedAway(1)}, 2 /account 200, 1 /account 200`],
])('%s gives no finding and no mark', async (_, story) => {
  const { everFound, trouble } = await told(['1 /', story]);
  expect([everFound, trouble.marksIcon]).toEqual([[], false]);
});

test('whatever a user does on a farm that shares its sessions, there is no finding', async () => {
  const actions = fc.constantFrom('visit', 'visit', 'call', 'open', 'admin', 'form', 'in', 'out', 'expire');
  const steps = fc.array(fc.tuple(actions, fc.integer({ min: 1, max: 3 })), { maxLength: 30, size: 'max' });
  await fc.assert(
    fc.asyncProperty(steps, fc.boolean(), fc.boolean(), async (steps, rolls, renewsId) => {
      let [isIn, serial, expiries] = [false, 0, 0];
      const story = ['1 / 200 sid=first'];
      for (const [action, server] of steps) {
        const cookie = rolls || (action === 'in' && renewsId) ? ` sid=${++serial}` : '';
        // A session takes a while to expire, and three that end within minutes are a finding.
        if (action === 'expire' && ++expiries > 2) story.push('wait 31min');
        if (['in', 'out', 'expire'].includes(action)) isIn = action === 'in';
        const request = {
          visit: isIn ? '/account 200' : '/account 302 /login',
          call: `/me call ${isIn ? 200 : 401}`,
          open: '/ 200',
          admin: '/admin 403',
          form: 'POST /address 400',
          in: 'POST /login 302 /account',
          out: '/logout 302 /',
        }[action];
        if (request) story.push(`${server} ${request}${cookie}`);
      }
      expect((await told(story)).everFound, story.join(', ')).toEqual([]);
    }),
    { numRuns: Number(process.env.RUNS ?? 60) },
  );
});

test('a server with another key is found, and no other is ever blamed', async () => {
  const anyTurns = fc.array(fc.integer({ min: 1, max: 3 }), { maxLength: 20 });
  await fc.assert(
    fc.asyncProperty(anyTurns, fc.constantFrom(1, 2), async (turns, home) => {
      const visits = [...turns, 3, 1, 3, 2, 3, home].map((n) => (n === 3 ? turnedAway(3) : `${n} /account 200`));
      const { trouble, everFound } = await told([signIn(home), ...visits]);
      expect(trouble.findings).toMatchObject([{ kind: 'lostSession', blamed: ['web-3'] }]);
      expect(new Set(everFound.flatMap(({ blamed }) => blamed))).toEqual(new Set(['web-3']));
    }),
    { numRuns: 30 },
  );
});

test('a host keeps a bounded number of steps, and a burst of calls does not push out what went wrong', async () => {
  const burst = inTurn(600, (n, turn) => `${n} /item/${turn} call beside`);
  const { evidence, lines } = await told([
    inTurn(4, (n) => `${n} /a ${n === 3 ? 404 : 200}`),
    burst,
    '2 /a, 3 /a 404, 1 /a',
  ]);
  expect(evidence.health[0].steps.length).toBeLessThanOrEqual(250);
  expect(lines).toEqual([expect.stringMatching(/^Servers disagree: 404 from web-3/)]);
});

test('a finding outlives the background, uses aliases, keeps no session, and goes with an ignored site', async () => {
  const extension = await SimulatedExtension.start({ servers: [{ site: 'shop.test', name: 'web-3', alias: 'Ada' }] });
  const visits = inTurn(7, (n) => (n === 3 ? turnedAway(3) : `${n} /account`));
  await playJourney(new ExtensionPlayer(extension), [signIn(2, 'SECRET'), visits]);
  await extension.wake();
  const line = 'Lost session: Ada refuses the session that the others accept, /account';
  expect([extension.tooltip.at(-1), extension.tab.icon[16]]).toEqual([line, '/icons/marked-16.png']);
  expect((await extension.popup()).text).toContain(`${line}. The servers need a shared session store`);
  expect(JSON.stringify(extension.world.session)).not.toContain('SECRET');

  await extension.api.storage.local.set({ settings: { version: 2, ignoredSites: ['shop.test'] } });
  await extension.settle();
  expect(JSON.stringify(extension.world.session)).not.toContain('shop.test');
});
