import { describe, expect, it } from 'vitest';
import { findVerdict, wasTurnedAway } from '../../../src/survey/verdict.js';
import { surveyFake, useFakeClock } from './fake-farm.js';

useFakeClock();

const redirect = (Location) => ({ status: 302, headers: { Location } });
const form = '<form><input name="p" type="password"><button>Log in</button></form>';

describe('a survey that did not compare the page leads with what stood in the way', () => {
  const challenge = (status, detail) => ({ code: 'refused', cause: 'challenge', status, ...(detail && { detail }) });

  it.each([
    [
      redirect('/login;jsessionid=SECRET?next=/'),
      { code: 'redirected', status: 302, cause: 'sign-in', detail: 'https://example.com/login' },
    ],
    [
      redirect('https://www.example.com/authors'),
      { code: 'redirected', status: 302, detail: 'https://www.example.com/authors' },
    ],
    [redirect('http://['), { code: 'redirected', status: 302 }],
    [
      { status: 401, headers: { 'WWW-Authenticate': 'Basic realm="x"' } },
      { code: 'refused', status: 401, cause: 'credentials', detail: 'Basic' },
    ],
    [{ status: 403 }, { code: 'refused', status: 403, cause: 'sign-in' }],
    [{ status: 404 }, { code: 'refused', status: 404, cause: 'not-found' }],
    [{ status: 405 }, { code: 'refused', status: 405 }],
    [
      { status: 403, headers: { 'CF-Mitigated': 'challenge', 'X-ResponseOrigin': undefined } },
      challenge(403, 'Cloudflare'),
    ],
    [{ status: 503, body: 'window._cf_chl_opt={}' }, challenge(503, 'Cloudflare')],
    [{ status: 202, headers: { 'X-Amzn-Waf-Action': 'challenge' } }, challenge(202, 'AWS WAF')],
    [{ status: 429, headers: { 'X-Vercel-Mitigated': 'challenge' } }, challenge(429, 'Vercel')],
    [{ body: '<script id="anubis_challenge" type="application/json">' }, challenge(200, 'Anubis')],
    [{ status: 403, body: 'Please verify you are human' }, challenge(403)],
    [{ headers: { Age: 5, 'X-ResponseOrigin': 'web-1' } }, { code: 'all-cached' }],
    [{ headers: { 'X-ResponseOrigin': 'web-1' } }, { code: 'one-server' }],
    [{ status: 429 }, { code: 'rate-limited' }],
  ])('%j', async (answer, limit) => {
    const report = await surveyFake(() => answer);
    expect(findVerdict(report)).toEqual({ kind: 'obstacle', limit });
    expect(report.compared).toEqual(limit.code === 'one-server' ? ['web-1'] : []);
  });

  it('unless the page only speaks of challenges', async () => {
    const report = await surveyFake(() => ({ body: 'Why sites ask to verify you are human, and what _cf_chl_opt is' }));
    expect(findVerdict(report).kind).toBe('same');
  });

  it('or of failures, where every server fails alike', async () => {
    expect(findVerdict(await surveyFake(() => ({ status: 500 })))).toMatchObject({ kind: 'failing', failures: 30 });
  });
});

it('compares a sign-in form, and says that it is one', async () => {
  const report = await surveyFake(() => ({ body: form }));
  expect([findVerdict(report).kind, report.signInForm, wasTurnedAway(report)]).toEqual(['same', true, true]);
  expect(wasTurnedAway(await surveyFake(() => ({})))).toBe(false);
});

describe('a session that one server alone knows', () => {
  const survey = (others, signedIn = true) =>
    surveyFake(({ name }) => (name === 'web-2' ? { body: 'Hello, Ada <a>Log out</a>' } : others), { signedIn });

  it.each([
    redirect('/login'),
    redirect('/'),
    { status: 401 },
    { status: 403 },
    { body: form },
    { body: 'Hello <a>Sign in</a>' },
  ])('is the finding when the others answer %j', async (others) =>
    expect(findVerdict(await survey(others))).toEqual({ kind: 'session', servers: ['web-2'] }),
  );

  it('is not supposed without credentials, or from errors', async () => {
    expect(findVerdict(await survey(redirect('/login'), false))).toEqual({ kind: 'odd', servers: ['web-2'] });
    expect((await survey({ status: 500 })).sessionKnownTo).toBeUndefined();
  });
});

describe('a file', () => {
  const script = { headers: { 'Content-Type': 'text/javascript' } };
  const html = { headers: { 'Content-Type': 'text/html' } };
  const survey = (odd, url = 'https://example.com/app.js?v=2') =>
    surveyFake(({ name }) => (name === 'web-2' ? odd : script), { url });

  it.each([{ status: 404 }, { status: 410 }, html])('is lacking on a server that answers %j', async (odd) => {
    expect(findVerdict(await survey(odd))).toEqual({ kind: 'lacking', servers: ['web-2'] });
  });

  it('is not lacking on a server that fails, or that sends a page as HTML', async () => {
    expect((await survey({ status: 502 })).lacking).toBeUndefined();
    expect((await survey(html, 'https://example.com/page')).lacking).toBeUndefined();
  });
});
