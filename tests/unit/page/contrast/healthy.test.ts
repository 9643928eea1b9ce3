import fc from 'fast-check';
import { expect, test } from 'vitest';
import { inTurn, times, told } from '../../../support/told.js';
import { handshake, signedIn, signIn, socket, turnedAway } from './journey-parts.js';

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
    ['7', 'about', 'news', 'help']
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
  [
    'a slower server with addresses of its own',
    ['a', 'b', 'c', 'd', 'e'].map((path) => `1 /${path}, api-1 /api/${path} call 900ms`),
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
  ['an expiry that a script meets first', `${signedIn}, 2 /account, 1 /texts.js script sid=, ${turnedAway(3)}`],
  [
    'a picture that uses up a form’s cookie, in turn',
    times(4, '1 POST /order 302 /thanks sale=1, 2 /thanks, 1 /receipt, 3 /count.gif image sale='),
  ],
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
