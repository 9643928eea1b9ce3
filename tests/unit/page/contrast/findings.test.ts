import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { playJourney } from '../../../support/journey.js';
import { ExtensionPlayer } from '../../../support/players.js';
import { SimulatedExtension } from '../../../support/simulated-extension.js';
import { inTurn, times, told } from '../../../support/told.js';
import { form, handshake, signedIn, signIn, socket, turnedAway } from './journey-parts.js';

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
    ['a server that adds the same delay to four different pages', '2 /a 930ms, 3 /b 96ms, 1 POST /a 186ms, 2 /d 955ms, 1 /e 145ms, 1 /f 47ms, 2 /g 973ms, 2 /h 948ms',
      'Slow server: web-2, 952 ms against 121 ms on the others, /h', ['web-2']],
    ['a slow server whose answers come in a row', '2 /, 2 /login 56ms, 1 POST /login 940ms, 1 / 955ms, 1 /tags 941ms, 1 / 994ms, 2 /tags 47ms',
      'Slow server: web-1, 975 ms against 10 ms on the others, /', ['web-1']],
    ['a slow server that answers one address from its memory', [inTurn(9, (n) => `${n} /a ${n === 2 ? 900 : 10}ms`), '2 /ping call', inTurn(3, (n) => `${n} /b ${n === 2 ? 900 : 10}ms`)],
      'Slow server: web-2, 900 ms against 10 ms on the others, /b', ['web-2']],
    ['a server that is slow from its first answer, on any page', '2 /a 900ms, 1 /a, 3 /b, 2 POST /c 900ms, 1 /d, 2 /e 900ms, 3 /f',
      'Slow server: web-2, 900 ms against 10 ms on the others, /a', ['web-2']],
    ['a session that another server silently replaces', [1, 2, 3].map((n) => `${n} POST /login 302 /cart sid=a${n}, ${n} /cart, ${n} /cart, ${n} /cart, ${1 + (n % 3)} /cart sid=b${n}`),
      'Lost session: a server drops the cookie that another has set, /cart', []],
    ['a session that another server silently deletes', [1, 2, 3].map((n) => `${n} POST /login 302 /wiki sid=a${n}, ${n} /wiki, ${n} /wiki, ${n} /wiki, ${1 + (n % 3)} /wiki sid=`),
      'Lost session: a server drops the cookie that another has set, /wiki', []],
    ['a session that a script’s server deletes, so that the next page is refused anywhere', [[1, 3], [3, 1], [1, 1]].map(([from, to]) => `${signIn(from)}, ${to} /account, ${from} /account, 2 /texts.js script sid=, ${to} /account 302 /login?next=/account, 1 /login`),
      'Lost session: a server drops the cookie that another has set, if one of the two is web-2, /texts.js', ['web-2']],
    ['a session that two pages refuse and a script then deletes', `${signIn(1)}, 2 /account 302 /login?next=/account sid=, 3 /login, ${signIn(3)}, 1 /account 302 /login?next=/account sid=, 2 /login, ${signIn(2)}, 3 /account, 1 /texts.js script sid=, 2 /account 302 /login?next=/account`,
      'Lost session: a server drops the cookie that another has set, if one of the two is web-1, /texts.js', ['web-1']],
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
