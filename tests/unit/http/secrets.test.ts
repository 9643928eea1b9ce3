import fc from 'fast-check';
import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { barePath, documentUrl } from '../../../src/http/addresses.js';
import { mask, maskText, maskValue } from '../../../src/http/secrets.js';

const secret = 'Zq8xK2mPv9LtR4wN7bYc';
const filled = (template, value) => template.replace('@', value);

test.each([
  ...['?oobCode=@', '?oauth_verifier=@', '?session_state=@', '?RelayState=@', '?osCsid=@', '?licenseKey=@'],
  ...['?tempauth=@', '?_wpnonce=@', '?device_code=@', '?pw=@', '?user%5Btoken%5D=@', '?hdnts=exp=1~hmac=@'],
  ...['%3Bjsessionid=@', '%3bjsessionid%3d@', '/reset-password/@', '/accounts/reset/MQ/@/', '/invite/@?lang=en'],
  ...['/api/session/@/cart', '?zenid=@', '/api/webhooks/1024/@', '/forgot-password?h=@', '/verify/?lang=en&id=@&a=1'],
  ...['/reset_password.php?user=7&hash=@', '/Account/ConfirmEmail.aspx?t=@#top'],
])('the secret in /a%s is masked, and nothing else', (template) => {
  expect(maskText(`https://shop.test/a${filled(template, secret)}`)).toBe(
    `https://shop.test/a${filled(template, mask)}`,
  );
});

const hex = '0cc175b9c0f1b6a831c399e269772661';
const uuid = '3f2504e0-4f89-11d3-9a0c-0305e82c3301';

test.each([
  ...['/api/sessions/@', '/v1/user-sessions/@/cart', '/login/@', '/Account/SignIn/@?lang=en', '/oauth2/@', '/sso/@'],
  ...['/auth/callback/@', '/api-keys/@', '/otp/@', '/2fa/@'],
])('an id in %s is masked, in any alphabet', (template) => {
  for (const id of [hex, uuid, secret, 'k3j9x0q7m2v8b4n6z1c5l0p9w8e7r6t5'])
    expect(maskText(`https://shop.test${filled(template, id)}`)).toBe(`https://shop.test${filled(template, mask)}`);
});

test('nearly every random token of 32 characters is masked after any segment', () => {
  const tokens = Array.from({ length: 1000 }, (_, seed) =>
    createHash('sha256').update(String(seed)).digest('base64url').slice(0, 32),
  );
  expect(tokens.filter((token) => barePath(`/s/${token}`) === `/s/${mask}`).length).toBeGreaterThan(980);
  expect(tokens.filter((token) => barePath(`/login/${token}`) !== `/login/${mask}`)).toEqual([]);
});

test.each([
  ['hx-trigger', '{"signedIn": {"csrfToken": "@", "name": "Ada"}}'],
  ['report-to', String.raw`{"endpoints":[{"url":"https://r.test/?a=1\u0026token=@"}]}`],
  ['x-debug', 'bearer @'],
  ['x-wp-nonce', '@'],
  ['x-appkey', '@'],
  ['x-pass', '@'],
  ['x-forwarded-login', 'Token @'],
  ['x-vercel-protection-bypass', '@'],
])('the secret in the header %s is masked, and nothing else', (name, template) => {
  expect(maskValue(name, filled(template, secret))).toBe(filled(template, mask));
});

test.each(['ghp_', 'github_pat_', 'glpat-', 'xoxb-', 'sk_live_', 'AIza', 'ya29.'])(
  'a key that starts with %s is masked under any name',
  (mark) => {
    expect(maskText(`/a?k=${mark}${secret}&b=1`)).toBe(`/a?k=${mask}&b=1`);
    expect(maskValue('x-client', mark + secret)).toBe(mask);
  },
);

test("a bot's token is masked in its path", () => {
  expect(barePath(`/bot123456:${secret}${secret}/getMe`)).toBe(`/bot${mask}/getMe`);
});

test('a value goes whole where it holds a secret of its own, or starts with a mark', () => {
  const variables = encodeURIComponent(JSON.stringify({ accessToken: secret }));
  expect(maskText(`/graphql?variables=${variables}&a=1`)).toBe(`/graphql?variables=${mask}&a=1`);
  expect(maskText('/a?password=*hunter2')).toBe(`/a?password=${mask}`);
  expect(maskText('/a?verification_code=123456')).toBe(`/a?verification_code=${mask}`);
});

test.each([
  '/a?state=CA&code=en&country_code=US&zipCode=90210&sortKey=name&author=ada',
  '/app.js?v=0cc175b9c0f1b6a831c399e269772661&hash=0cc175b9c0f1b6a831c399e269772661',
  '/css/reset.css?v=0cc175b9c0f1b6a831c399e269772661',
  '/verify?step=confirm-your-email-address',
  'x-highlight_0cc175b9c0f1b6a831c399e269772661',
  '/auth/0cc175b9c0f1b6a831c399e269772661.js',
  '/_next/static/0cc175b9c0f1b6a831c399e269772661/chunk.js',
  '/orders/3f2504e0-4f89-11d3-9a0c-0305e82c3301',
  ...[`/authors/${uuid}`, `/assessments/${hex}`, `/tickets/${uuid}`, `/login/users/${uuid}`, '/sessions/1024'],
  ...['/assets/app.4f2a91c7.js', `/login/${hex}/app.js`, '/_next/static/Zq8xK2mPv9LtR4wN7bYc1/data.json'],
  ...['/orders/01ARZ3NDEKTSV4RRFFQ69G5FAV', '/orders/507f1f77bcf86cd799439011', '/customers/cus_NffrFeUfNV2Hib'],
  ...[
    `/commit/${hex}0cc175b9`,
    '/api/GetCustomerOrderHistoryByAccountId',
    '/wiki/List_of_Nobel_Laureates_by_Country_2024',
  ],
  '/password-reset/how-to-choose-a-password',
  'otp-credentials=(), publickey-credentials-get=*',
  'cdn; error=http_request_error, code=503',
  '{"report_to":"default","max_age":604800}',
])('%s holds no secret', (text) => {
  expect(maskText(text)).toBe(text);
});

test('two links that differ only in their token stay apart, and neither is shown', () => {
  const [one, other] = [secret, `${secret}2`].map((token) => documentUrl(`https://shop.test/reset/${token}`));
  expect(one).not.toBe(other);
  expect(one + other).not.toContain(secret);
  expect(barePath(`/reset/${secret}`)).toBe(`/reset/${mask}`);
});

test('a named secret is masked among any other parameters, and masking again changes nothing', () => {
  const others = fc.array(fc.tuple(fc.stringMatching(/^[a-z]{1,6}$/), fc.string()), { maxLength: 3 });
  fc.assert(
    fc.property(others, fc.constantFrom('access_token', 'apiKey', 'oobCode'), others, (before, name, after) => {
      const masked = maskText(`https://shop.test/?${new URLSearchParams([...before, [name, secret], ...after])}`);
      expect(masked).not.toContain(secret);
      expect(maskText(masked)).toBe(masked);
    }),
  );
});
