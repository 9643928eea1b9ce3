import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { sendRequest } from '../../src/node/http/send-request.js';
import { conductSurvey } from '../../src/survey/conduct-survey.js';
import { opaqueValues, serverNames, staleServer, startRealFarm } from '../support/real-farm/start-real-farm.js';
import { captureSurvey } from '../unit/survey/capture-survey.js';

let farm;
beforeAll(async () => {
  farm = await startRealFarm();
});
afterAll(() => farm?.stop());

async function survey(url) {
  const { status, output } = await captureSurvey(url, '--json');
  const report = JSON.parse(output);
  return { status, output, ...report, counts: report.servers.map(({ name, count }) => [name, count]) };
}

const evenly = serverNames.map((name) => [name, 10]);

describe.each(['haproxy', 'varnish'])('through %s', (front) => {
  it.each(['roundRobin', 'sticky', 'dynamic'])('finds three healthy servers behind the %s page', async (page) => {
    expect(await survey(farm[front][page])).toMatchObject({ status: 0, counts: evenly, differences: [], limits: [] });
  });

  it('flags the stale server by its real differences alone', async () => {
    const { status, counts, differences } = await survey(farm[front].stale);
    expect({ status, counts }).toEqual({ status: 1, counts: evenly });
    expect(differences.map(({ field, odd }) => [field, odd])).toEqual(
      ['body', 'content-length', 'etag', 'x-build'].map((field) => [field, [staleServer]]),
    );
    expect(differences.at(-1).values).toEqual({ 'web-01': '42', 'web-02': '41', 'web-03': '42' });
  });
});

it('says when Varnish answered everything', async () => {
  const filler = (await fetch(farm.varnish.cacheable)).headers.get('x-responseorigin');
  expect(await survey(farm.varnish.cacheable)).toMatchObject({
    status: 0,
    servers: [{ name: filler, count: 30, cached: 30 }],
    limits: [{ code: 'all-cached' }, { code: 'one-server' }],
  });
});

it('finds cookies that really lead to each server, and does not print them', async () => {
  const url = farm.varnish.opaque;
  const { pins } = await conductSurvey({ url, send: (_url, signal) => sendRequest(new URL(url), signal) });
  const servers = pins.map(({ server, cookies }) => ({ name: server, pin: cookies[0] }));
  expect(Object.fromEntries(servers.map(({ name, pin }) => [name, pin.value]))).toEqual(opaqueValues);
  for (const { name, pin } of [...servers, ...servers.toReversed()]) {
    const response = await fetch(url, { headers: { cookie: `${pin.name}=${pin.value}` } });
    expect(response.headers.get('x-responseorigin')).toBe(name);
  }
  expect((await survey(url)).output).not.toContain(opaqueValues['web-01']);
});

it('keeps its rotation across favicon requests', async () => {
  const names = [];
  for (let visit = 0; visit < 3; visit++) {
    names.push((await fetch(farm.varnish.roundRobin)).headers.get('x-responseorigin'));
    await fetch(`${farm.varnish.origin}/favicon.ico`);
    await fetch(`${farm.haproxy.origin}/favicon.ico`);
  }
  expect(names.sort()).toEqual(serverNames);
});
