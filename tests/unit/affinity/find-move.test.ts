import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readAffinity } from '../../../src/affinity/evidence.js';
import { explainMove, findBrokenPin } from '../../../src/affinity/find-move.js';
import { withHolds } from '../../../src/affinity/holds.js';
import { withIssued } from '../../../src/affinity/ledger.js';
import { kinship } from '../../../src/origin/pools.js';
import { readRequestCookies } from '../../../src/origin/read-cookies.js';
import { requestFact } from '../../../src/page/events/to-fact.js';
import { viewResponse } from '../../../src/page/view-response.js';
import { settingsFor } from '../../../src/settings/settings-for.js';
import { defaultSettings } from '../../../src/settings/settings.js';

const settings = { ...defaultSettings, rules: [{ site: 'shop.test', cookie: 'node' }] };
const settingsOf = (url) => settingsFor(url, [settings]);
const context = { browser: 'chrome', run: 0, settingsOf };
const headersOf = (object) =>
  Object.entries(object).flatMap(([name, values]) => [values ?? []].flat().map((value) => ({ name, value })));

/** The move that each request shows. They are ten seconds apart, and a request with `jar` is a call. */
function movesOf(...requests) {
  let ledger = [];
  return requests.map(({ at = '/', by, sent, set, jar, headers, method = 'GET', status = 200, ...more }, index) => {
    const { initiator, cookieStoreId, isHeard = true, sentAt = index * 10 } = more;
    const url = new URL(at, 'https://shop.test').href;
    const details = { requestId: `${index}`, tabId: 1, frameId: 0, url, method, initiator, cookieStoreId };
    const request = { ...details, timeStamp: sentAt * 1000, requestHeaders: headersOf({ Cookie: sent }) };
    const responseHeaders = headersOf({ 'X-ResponseOrigin': by, 'Set-Cookie': set, ...headers });
    const reply = { ...details, timeStamp: index * 10_000 + 50, statusCode: status, responseHeaders };
    const exchange = {
      sent: isHeard ? requestFact('sent', request, context) : undefined,
      response: { ...requestFact('responded', reply, context), inDocument: jar === undefined ? undefined : 'd' },
    };
    const evidence = readAffinity(exchange, viewResponse(exchange, settingsOf), ledger);
    ledger = withIssued(ledger, evidence.address, evidence.server, exchange.response.cookies);
    const broken = findBrokenPin(ledger, evidence);
    const stored = broken && jar !== undefined ? readRequestCookies(jar, []) : undefined;
    ledger = withHolds(ledger, evidence, stored);
    const move = broken && explainMove(broken, evidence, stored);
    return move && `${move.from} ${move.cause}`;
  });
}

const id = (server, attributes = 'Path=/') => `SERVERID=${server}; ${attributes}`;
const pinned = (attributes) => ({ by: 'web-1', set: id('web-1', attributes) });
const one = 'SERVERID=web-1';
const two = 'SERVERID=web-2';
const elsewhere = 'https://other.test';
const arr = (digit) => `ARRAffinity=${digit.repeat(64)}`;

// prettier-ignore
test.each([
  ['sent and ignored', 'web-1 ignored', pinned(), { by: 'web-2', sent: one }],
  ['ignored, by names of no series', 'ada ignored', { by: 'ada', set: id('s1') }, { by: 'bob', sent: 'SERVERID=s1' }],
  ['ignored, with the cookie from before a restart', 'web-1 ignored', { by: 'web-1', sent: one }, { by: 'web-2', sent: one }],
  ["HAProxy's dates", 'web-1 replaced', { by: 'web-1', set: id('web-1|a|b') }, { by: 'web-2', sent: `${one}|c|b`, set: id('web-2|d|d') }],
  ["Tomcat's route", 'node1 replaced', { set: 'JSESSIONID=A1.node1; Path=/' }, { at: '/cart', sent: 'JSESSIONID=A1.node1', set: 'JSESSIONID=B2.node2; Path=/' }],
  ["Azure's hashes", '11111111 replaced', { set: `${arr('1')}; Path=/` }, { at: '/a/b', sent: arr('1'), set: `${arr('2')}; Path=/` }],
  ['a value that changes with each response', 'web-1 replaced', { by: 'web-1', set: 'AWSALB=a; Path=/' }, { by: 'web-1', sent: 'AWSALB=a', set: 'AWSALB=b; Path=/' }, { by: 'web-2', sent: 'AWSALB=b', set: 'AWSALB=c; Path=/' }],
  ["a rule's cookie that has held", 'web-1 replaced', { set: 'node=web-1; Path=/' }, { sent: 'node=web-1' }, { sent: 'node=web-1', set: 'node=web-2; Path=/' }],
  ['Expires by a wrong clock', 'web-1 expired', { ...pinned('Path=/; Expires=Mon, 01 Jan 2001 00:00:05 GMT'), headers: { Date: 'Mon, 01 Jan 2001 00:00:00 GMT' } }, { by: 'web-2', set: id('web-2') }],
  ["the balancer's cookie before the session's", 'web-1 expired', { by: 'web-1', set: ['JSESSIONID=A.web-1; Path=/', id('web-1', 'Path=/; Max-Age=5')] }, { by: 'web-2', sent: 'JSESSIONID=A.web-1', set: id('web-2') }],
  ['a path that only begins alike', 'web-1 path', { at: '/app', ...pinned('Path=/app') }, { at: '/apple', by: 'web-2', set: id('web-2', 'Path=/app') }],
  ['Secure on a site without TLS', 'web-1 secure', { at: 'http://shop.test/', ...pinned('Path=/; Secure') }, { at: 'http://shop.test/', by: 'web-2', set: id('web-2', 'Path=/; Secure') }],
  ['a form from another site, with no SameSite', 'web-1 sameSite', pinned(), { by: 'web-2', method: 'POST', initiator: elsewhere, set: id('web-2') }],
  ['a call without credentials that sets nothing', 'web-1 noCredentials', pinned(), { by: 'web-2', jar: one }],
  ['a call after the expiry', 'web-1 expired', pinned('Path=/; Max-Age=5'), { by: 'web-2', set: id('web-2'), jar: two, isHeard: false }],
  ['a move after a call without credentials', 'web-1 replaced', pinned(), { by: 'web-2', set: id('web-2'), jar: one }, { by: 'web-3', sent: one, set: id('web-3') }],
  ['a move after a switch', 'web-2 replaced', pinned(), { by: 'web-2', sent: two }, { by: 'web-3', sent: two, set: id('web-3') }],
])('%s is reported as %s', (_what, expected, ...requests) => {
  expect(movesOf(...requests).at(-1)).toBe(expected);
});

// prettier-ignore
test.each([
  ['round robin', { by: 'web-1' }, { by: 'web-2' }],
  ['round robin with a shared session', { by: 'web-1', set: 'JSESSIONID=A1; Path=/' }, { by: 'web-2', sent: 'JSESSIONID=A1' }],
  ['a cookie that only labels each response', { set: 'node=web-1' }, { sent: 'node=web-1', set: 'node=web-1' }, { sent: 'node=web-1', set: 'node=web-2' }],
  ['another pool, in round robin', pinned(), { at: '/blog', by: 'blog-1', sent: one }, { at: '/blog', by: 'blog-2', sent: one }, { by: 'web-1', sent: one }],
  ['another pool, met first', { at: '/blog', by: 'blog-1', sent: one }, { at: '/blog', by: 'blog-2', sent: one }],
  ['another pool of the same series', pinned(), { at: '/api/cart', by: 'web-7', sent: one, jar: one }],
  ['another pool of addresses', { by: '10.0.1.1', set: id('s1') }, { at: '/blog', by: '10.0.2.1', sent: 'SERVERID=s1' }],
  ['another pool with its own path', pinned(), { at: '/admin/', by: 'web-7', sent: one, set: id('web-7', 'Path=/admin') }, { at: '/admin/', by: 'web-7', sent: `SERVERID=web-7; ${one}` }, { by: 'web-1', sent: one }],
  ['another pool beside the path', { at: '/shop/', ...pinned('Path=/shop') }, { at: '/admin/', by: 'web-7', set: id('web-7', 'Path=/admin') }],
  ['another pool with the same cookie', pinned(), { at: '/blog/', by: 'blog-1', sent: one, set: id('blog-1') }],
  ['another pool for writes', pinned(), { method: 'POST', by: 'writer-1', sent: one }],
  ['another host', pinned('Path=/; Domain=shop.test'), { at: 'https://api.shop.test/', by: 'web-2', sent: one }],
  ['another port', pinned(), { at: 'https://shop.test:8443/', by: 'web-2', sent: one, set: id('web-2') }],
  ['another container', { ...pinned('Path=/; Max-Age=5'), cookieStoreId: 'a' }, { by: 'web-2', set: id('web-2'), cookieStoreId: 'b' }],
  ['pages outside the path that nothing pins', { at: '/app', ...pinned('Path=/app; Max-Age=5') }, { at: '/help', by: 'web-2' }],
  ["a shared cache's copy", pinned(), { by: 'web-2', sent: one, headers: { Age: '30' } }],
  ["a proxy's error", pinned(), { by: 'web-2', sent: one, status: 503 }],
  ["a switch beside a session's route", { by: 'web-1', set: [id('web-1'), 'JSESSIONID=A.web-1; Path=/'] }, { by: 'web-2', sent: `${two}; JSESSIONID=A.web-1` }, { by: 'web-2', sent: `${two}; JSESSIONID=A.web-1` }],
  ['a switch that missed', pinned(), { by: 'web-3', sent: two, set: id('web-3') }],
  ['cleared cookies', pinned(), { by: 'web-2', set: id('web-2') }],
  ['cleared cookies, and a call', pinned(), { by: 'web-2', set: id('web-2'), jar: two }],
  ['a link from another site, after cookies were cleared', pinned('Path=/; SameSite=Lax'), { by: 'web-2', initiator: elsewhere, set: id('web-2') }],
  ['signing out', pinned(), { by: 'web-1', sent: one, set: id('', 'Path=/; Max-Age=0') }, { by: 'web-2', set: id('web-2'), jar: one }],
  ['a call that left before the cookie came', pinned(), { by: 'web-2', sentAt: 0, set: id('web-2'), jar: one }],
  ['calls that never have credentials', { ...pinned(), jar: '' }, { by: 'web-2', set: id('web-2'), jar: '' }, { by: 'web-3', set: id('web-3'), jar: '' }],
  ['a call that was not heard and sets nothing', pinned(), { by: 'web-2', jar: one, isHeard: false }],
])('%s is no finding', (_what, ...requests) => {
  expect(movesOf(...requests).filter(Boolean)).toEqual([]);
});

test.each([
  ['peers', ['web-01', 'web02', 'WEB_c', 'web-3.fra.example.com']],
  ['peers', ['shop-api-7d9f8c6b5-x2k4q', 'shop-api-c8d4f7b69-bcdfg', 'shop-api-c8d4f7b69-abcde', 'shop-api-0']],
  ['peers', ['web-blue-1', 'web-green-1']],
  ['strangers', ['prod-1-web', 'prod-1-api']],
  ['wordless', ['10.0.1.5:8080', 'ab12cd34', '[::1]']],
])('%s: %j', (kin, [first, ...others]) => {
  expect(others.map((other) => kinship(first, other))).toEqual(others.map(() => kin));
});

test('lost affinity takes the same view of a pool as mixed builds do', () => {
  const moveFrom = (from, to) =>
    movesOf({ by: from, set: id('s1') }, { at: '/cart', by: to, sent: 'SERVERID=s1' }).at(-1);
  expect(moveFrom('web-blue-1', 'web-green-1')).toBe('web-blue-1 ignored');
  expect(moveFrom('prod-1-web', 'prod-1-api')).toBeUndefined();
});

test('a balancer that keeps its word gives no finding, whatever the user does', () => {
  const visit = fc.record({
    at: fc.constantFrom('/', '/cart', '/shop/a', '/blog', '/blog/a'),
    deed: fc.constantFrom('page', 'page', 'call', 'switch', 'clear'),
    pick: fc.integer({ min: 1, max: 3 }),
  });
  fc.assert(
    fc.property(fc.array(visit, { maxLength: 30 }), (visits) => {
      let held;
      const requests = visits.map(({ at, deed, pick }) => {
        if (deed === 'switch') held = `web-${pick}`;
        if (deed === 'clear') held = undefined;
        const sent = held && `SERVERID=${held}`;
        if (at.startsWith('/blog')) return { at, by: `blog-${pick}`, sent };
        held ??= `web-${pick}`;
        return {
          at,
          by: held,
          sent,
          set: sent ? undefined : id(held),
          jar: deed === 'call' ? `SERVERID=${held}` : undefined,
        };
      });
      expect(movesOf(...requests).filter(Boolean)).toEqual([]);
    }),
  );
});
