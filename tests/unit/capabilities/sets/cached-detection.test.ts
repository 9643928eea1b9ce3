import { expect, test } from 'vitest';
import { findDetection, loadFailure, runDetection } from '../../../../src/capabilities/sets/cached-detection.js';
import { compileSet } from '../../../../src/capabilities/sets/compile-set.js';
import { providerOf } from '../../../../src/capabilities/sets/open-set.js';
import { keepSource } from '../../../../src/capabilities/sets/stored-set.js';
import { browscapIni, webConfig } from '../definition-files.js';

const question = (headers, more) => ({
  stamp: 's',
  headers: new Map(Object.entries({ 'user-agent': 'Kiosk/2', ...headers })),
  ...more,
});

async function answerOf(path, text) {
  const { compiled } = await compileSet([{ path, blob: new Blob([text]) }]);
  return JSON.parse(JSON.stringify(runDetection(providerOf(compiled), question({ referer: 'a' }))));
}

test('a browscap answer holds for its agent and its stamp', async () => {
  const answer = await answerOf('browscap.ini', browscapIni);
  expect(findDetection([answer], question({ accept: 'b' }))).toBe(answer);
  expect(findDetection([answer], question({ 'user-agent': 'Kiosk/3' }))).toBeUndefined();
  expect(findDetection([answer], question({}, { stamp: 't' }))).toBeUndefined();
});

test('an ASP.NET answer rests on the headers that its rules read, absent ones too', async () => {
  const rules = '<browserCaps><use var="HTTP_X_WAP" as="w"/>\nisMobileDevice=true\nwap=%{w}\n</browserCaps>';
  const answer = await answerOf('web.config', webConfig(rules));
  expect(findDetection([answer], question({ referer: 'b' }))).toBe(answer);
  expect(findDetection([answer], question({ 'x-wap': '1' }))).toBeUndefined();
  expect(findDetection([answer], question({ x_wap: '1' }))).toBeUndefined();
});

test('an answer is bounded, and keeps what names the browser or can be a mismatch', async () => {
  const filler = Array.from({ length: 900 }, (_, index) => `p${index}=${'x'.repeat(5000)}\n`).join('');
  const answer = await answerOf('browscap.ini', `[*]\n${filler}browser=Kiosk\ncookies=false\n`);
  expect(Object.fromEntries(answer.capabilities)).toMatchObject({ browser: 'Kiosk', cookies: false });
  expect(answer.omitted).toBe(702);
  expect(JSON.stringify(answer).length).toBeLessThan(30_000);
});

test('a set that failed to load is tried again for the next page', () => {
  const failure = loadFailure(question({}, { documentId: 'a' }), new Error('no disk'));
  expect(findDetection([failure], question({}, { documentId: 'a' })).problem).toBe('no disk');
  expect(findDetection([failure], question({}, { documentId: 'b' }))).toBeUndefined();
});

test('the kept source compiles to the same set, and is not packed twice', async () => {
  const dropped = [{ path: '/php/browscap.ini', blob: new Blob([browscapIni]) }];
  const { compiled } = await compileSet(dropped);
  const source = await keepSource(compiled, dropped);
  const again = [{ path: source.path, blob: new Blob([source.gzip]) }];
  expect((await compileSet(again)).compiled).toEqual(compiled);
  expect(new Uint8Array((await keepSource(compiled, again)).gzip)).toEqual(new Uint8Array(source.gzip));
});
