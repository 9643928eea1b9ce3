import { expect, test } from 'vitest';
import { SimulatedExtension } from '../../support/simulated-extension.js';

async function popupAfterSurvey(replyOf) {
  const extension = await SimulatedExtension.start();
  await extension.visit('https://www.shop.test/', { server: 'web-01' });
  let turn = 0;
  await extension.survey(() => {
    const server = `web-0${1 + (turn++ % 3)}`;
    return { server, ...replyOf(server) };
  });
  return extension.popup();
}

test.each([
  [
    { status: 403, headers: { 'Cf-Mitigated': 'challenge' } },
    'The page was not compared. A bot challenge (Cloudflare) answered in place of the site.',
    /^Let this computer past/,
  ],
  [
    { server: 'web-01', headers: { Age: '40' } },
    'The page was not compared. A shared cache replayed every answer, so no server was asked.',
    /^Survey a page that is not cached/,
  ],
  [
    { body: '<form><input type="password"></form>' },
    'Only a sign-in form was compared, and it is the same on 3 servers.',
    /^Survey signed in/,
  ],
])('what stood in the way comes first, with one thing to do next: %j', async (reply, verdict, next) => {
  const { textsOf } = await popupAfterSurvey(() => reply);
  expect(textsOf('verdict')).toEqual([verdict]);
  expect(textsOf('findings')[0].slice(0, verdict.length)).toBe(verdict);
  expect(textsOf('advice', 'next-step')).toEqual([expect.stringMatching(next)]);
});

test('a difference between refusals leads, and the refusal is told too', async () => {
  const { textsOf } = await popupAfterSurvey((server) => ({
    status: 403,
    headers: { 'X-Build': server === 'web-03' ? '7.1' : '7.2' },
  }));
  expect(textsOf('findings')[0]).toMatch(
    /^Odd one out: web-03\. .* The page was not compared\. .*with 403\. Survey signed in/,
  );
});

test('a farm with no names leads with the versions of its page, and says how to get names', async () => {
  const { textsOf } = await popupAfterSurvey((server) => ({
    server: undefined,
    body: `<nav>Explore ${server === 'web-03' ? '' : '<a>Register</a>'} Help</nav>`,
  }));
  expect(textsOf('verdict')).toEqual([expect.stringMatching(/^The page comes in 2 versions, 20 and 10 times of 30\./)]);
  expect(textsOf('advice')).toEqual([expect.stringMatching(/X-ResponseOrigin.*--address/)]);
  expect(textsOf('differences')[0]).toContain('Register');
});

test('one name for a whole survey may be the balancer’s, and a redirect is counted', async () => {
  const { textsOf } = await popupAfterSurvey(() => ({ server: 'web-01', status: 302, headers: { Location: '/en/' } }));
  expect(textsOf('tally')[0]).toMatch(/^302 \S+30 /);
  expect(textsOf('findings').join()).toMatch(/Only one server was seen\. .*name may be the balancer\S+ own/);
});

test('a 429 stops the survey', async () => {
  const { textsOf } = await popupAfterSurvey(() => ({ status: 429 }));
  expect(textsOf('verdict')[0]).toContain('429 (too many requests), so the survey stopped');
});
