import { createHash } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import { maxBodyBytes } from '../../../src/survey/bounds.js';
import { nextId, surveyFake, useFakeClock } from './fake-farm.js';

useFakeClock();

const names = ['web-9', 'web-10', 'web-11'];
const stale = (name) => name === 'web-10';
const numberOf = (name) => Number(name.slice(4));
const md5 = (text) => createHash('md5').update(text).digest('hex');
const seconds = () => Math.floor(Date.now() / 1000);
const withDigests = (body) => ({ body, headers: { ETag: md5(body), 'Content-Length': body.length } });

describe('a healthy farm raises no alarm', () => {
  it.each([
    ['request ids and nonces', () => ({ body: nextId(), headers: { 'X-Ref': nextId() } })],
    ['clocks that are apart', ({ name }) => ({ body: `${seconds() + numberOf(name)}` })],
    ['a Last-Modified of now', ({ name }) => ({ headers: { 'Last-Modified': seconds() + Number(stale(name)) } })],
    ['an age in seconds', ({ name }) => ({ headers: { 'X-Up': (seconds() % 1000) + Number(stale(name)) } })],
    ['a timing', ({ name, index }) => ({ headers: { 'X-Response-Time': `${stale(name) + (index % 2)}ms` } })],
    ['start-up times', ({ name }) => ({ headers: { 'X-Started': `2024-01-01T10:0${Number(stale(name))}:00Z` } })],
    ['hops and cookies', ({ name }) => ({ headers: { Via: `1.1 c${name.length}`, 'Set-Cookie': `a=${name.length}` } })],
    ['ids and places of their own', ({ name }) => ({ headers: { 'X-Box': md5(name), 'X-Zone': name.length } })],
    ['the name in a header', ({ name }) => ({ headers: { 'X-Version': `42 (${name.toUpperCase()}.internal)` } })],
    ['the name in the body, and a hash of it', ({ name }) => withDigests(`served by ${name}.`)],
    ['an ETag from the size', ({ name }) => ({ body: `by ${name}`, headers: { ETag: `"5f-${`by ${name}`.length}"` } })],
    ['a checksum of the name', ({ name }) => ({ body: name, headers: { 'X-Content-Hash': md5(name) } })],
    ['a list of every server', ({ name }) => ({ body: `${names.join()} and this is ${name}` })],
    ['a second name', ({ name }) => ({ body: md5(name), headers: { 'X-Pod': md5(name) } })],
    ['a dynamic page’s length', ({ name }) => ({ body: nextId() + name, headers: { 'Content-Length': name.length } })],
    ['a nonce in each one’s own cache', ({ name }) => ({ body: `The page ${md5(name)}`, headers: { Age: 5 } })],
    ['another ETag for the same page', ({ name }) => ({ body: `by ${name}`, headers: { ETag: stale(name) } })],
  ])('with %s', async (_title, answer) => {
    const { servers, differences } = await surveyFake(answer, { names });
    expect(servers.map(({ name }) => name)).toEqual(names);
    expect(differences).toEqual([]);
  });

  it('with a name that moves the cut in a large body', async () => {
    const filler = 'x'.repeat(maxBodyBytes);
    const report = await surveyFake(({ name }) => ({ body: `${name} ${filler}` }), {
      names: names.slice(0, 2),
      count: 4,
    });
    expect(report).toMatchObject({ differences: [], limits: [{ code: 'body-capped' }] });
  });

  it('with a server seen once', async () => {
    const answer = ({ index }) => (index === 7 ? { body: 'other', headers: { 'X-ResponseOrigin': 'rare' } } : {});
    expect(await surveyFake(answer)).toMatchObject({
      differences: [],
      limits: [{ code: 'too-few-samples', servers: ['rare'] }],
    });
  });

  it('where each server answered within one second', async () => {
    const answer = ({ index }) => ({ body: `${seconds()}`, headers: { 'X-ResponseOrigin': index < 15 ? 'a' : 'b' } });
    expect(await surveyFake(answer, { count: 30 })).toMatchObject({
      differences: [],
      limits: [{ code: 'too-few-samples', servers: ['a', 'b'] }],
    });
  });
});

describe('a stale server is the odd one out', () => {
  it.each([
    [['status'], (old) => ({ status: old ? 404 : 200 })],
    [['body'], (old) => ({ body: old ? 'old' : 'new' })],
    [['x-build-time'], (old) => ({ body: nextId(), headers: { 'X-Build-Time': old ? 1700000000 : 1700000500 } })],
    [['server'], (old, name) => ({ headers: { Server: `nginx/1.${old ? 18 : 22} on ${name}` } })],
    [['x-frame-options'], (old) => ({ headers: { 'X-Frame-Options': old ? undefined : 'DENY' } })],
    [['x-policy'], (old) => ({ headers: { 'X-Policy': old ? undefined : nextId() } })],
    [['body', 'content-length', 'etag'], (old, name) => withDigests(`${old ? 'older page' : 'new'} by ${name}`)],
  ])('by %j, case %#', async (fields, answer) => {
    const { differences } = await surveyFake(({ name }) => answer(stale(name), name), { names });
    expect(differences.map(({ field, odd }) => [field, odd])).toEqual(fields.map((field) => [field, ['web-10']]));
  });

  it('where its build number is another server’s name', async () => {
    const answer = ({ name }) => ({ body: `build ${name === '3' ? 1 : 2}` });
    expect((await surveyFake(answer, { names: ['1', '2', '3'] })).differences).toMatchObject([
      { field: 'body', odd: ['3'] },
    ]);
  });

  it('despite one error from another server', async () => {
    const answer = ({ name, index }) => (index === 0 ? { status: 500, body: 'oops' } : { body: `${stale(name)}` });
    expect((await surveyFake(answer, { names })).differences).toMatchObject([{ field: 'body', odd: ['web-10'] }]);
  });

  it('except among two, where neither is', async () => {
    const answer = ({ name }) => ({ headers: { 'X-Build': name === 'a' ? undefined : 2 } });
    const { differences } = await surveyFake(answer, { names: ['a', '__proto__'], count: 4 });
    expect(JSON.stringify(differences)).toBe('[{"field":"x-build","values":{"__proto__":"2","a":null},"odd":[]}]');
  });
});
