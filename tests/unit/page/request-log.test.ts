import fc from 'fast-check';
import { expect, test } from 'vitest';
import { emptyLog, listedPerGroup, maxGroups, recordRequest } from '../../../src/page/requests/request-log.js';
import { gravestFailure } from '../../../src/page/health/trouble.js';
import { groupByHost } from '../../../src/page/requests/summarise-requests.js';

function logOf(requests) {
  const log = emptyLog();
  for (const [time, { host = 'farm.test', server, own = true, ...rest }] of requests.entries()) {
    const request = { id: String(time), time, method: 'GET', path: '/', type: 'image', cached: false, ...rest };
    recordRequest(log, { host, server, own }, request);
  }
  return log;
}

const gravestOf = (requests) => gravestFailure({ waiting: [], page: {}, requests });
const total = (log, field) => [...log.groups, log.others].reduce((sum, counts) => sum + counts[field], 0);

test('counts stay exact while groups and lists stay bounded', () => {
  const anyRequest = fc.record({
    server: fc.oneof(fc.constant('web-01'), fc.nat(400).map(String)),
    own: fc.boolean(),
    status: fc.constantFrom(200, 304, 404, 500),
  });
  const requests = fc.sample(anyRequest, 20_000);
  const log = logOf(requests);
  expect(total(log, 'count')).toBe(requests.length);
  expect(total(log, 'failed')).toBe(requests.filter(({ status }) => status >= 400).length);
  expect(log.groups).toHaveLength(maxGroups);
  expect(Math.max(...log.groups.map(({ failures, successes }) => failures.length + successes.length))).toBe(
    2 * listedPerGroup,
  );
});

test('a failure stays listed however many successes follow', () => {
  const log = logOf([{ server: 'web-01', status: 500 }, ...Array(1000).fill({ server: 'web-01', status: 200 })]);
  expect(log.groups[0].failures).toMatchObject([{ status: 500 }]);
});

test('a response that breaks off is one failed request of its server', () => {
  const log = logOf([
    { id: 'a', server: 'web-01', status: 200 },
    { id: 'a', error: 'reset' },
  ]);
  expect(log.groups).toMatchObject([
    { server: 'web-01', count: 1, failed: 1, failures: [{ status: 200, error: 'reset' }] },
  ]);
});

test("third parties cannot crowd out the site's own servers, nor raise its failure line", () => {
  const others = Array.from({ length: 500 }, (_, index) => ({
    host: `ad${index}.test`,
    server: 'x',
    own: false,
    status: 500,
  }));
  expect(gravestOf(logOf([...others, { status: 200 }]))).toBeUndefined();

  const log = logOf([
    ...others,
    { server: 'web-01', status: 404 },
    { host: 'api.farm.test', server: 'api-02', status: 500 },
  ]);
  expect(gravestOf(log)).toMatchObject({ server: 'api-02', others: 1, request: { status: 500 } });
  expect(
    groupByHost(log, 'farm.test')
      .map(({ host }) => host)
      .slice(0, 3),
  ).toEqual(['farm.test', 'api.farm.test', 'ad0.test']);
});

test('a bound drops healthy rows and routine failures first', () => {
  const healthy = Array.from({ length: maxGroups }, (_, index) => ({ server: `web-${index}`, status: 200 }));
  const log = logOf([...healthy, { server: 'new', status: 500 }, ...Array(30).fill({ server: 'new', status: 401 })]);
  expect(gravestOf(log)).toMatchObject({ server: 'new', others: 30, request: { status: 500 } });
  expect([log.groups.length, total(log, 'count')]).toEqual([maxGroups, maxGroups + 31]);
});
