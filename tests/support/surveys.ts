import { once } from 'node:events';
import { createServer } from 'node:https';
import type { Page } from 'puppeteer-core';
import { waitFor } from '../../scripts/browsers/wait-for.js';
import { expectSoundPage } from './pictures.js';
import { press } from './popup.js';

export const threeServers = ['web-01', 'web-02', 'web-03'];
export const allAgree = 'No differences found among 3 servers.';

/** Does something that starts a survey, and waits for findings that are not the last survey's. */
export async function surveyBy(popup: Page, start: string | (() => Promise<unknown>), within?: string) {
  await popup.evaluate(() => void (globalThis.earlier = document.querySelector('.verdict')));
  await (typeof start === 'string' ? press(popup, start, within) : start());
  // A survey takes from 30 to 500 requests, so the wait gives up only when its progress stands still.
  const readState = () =>
    [null, globalThis.earlier].includes(document.querySelector('.verdict'))
      ? document.querySelector('progress + .figure')?.textContent
      : 'done';
  for (let state; state !== 'done';) {
    const last = state;
    state = await waitFor(`the survey to go on from ${last ?? 'its start'}`, async () => {
      const now = await popup.evaluate(readState);
      return now !== last && now;
    });
  }
}

/** A balancer with an inserted cookie, in front of servers that answer with `reply(server, request)`. */
export function behindBalancer(reply, { cookie = 'SERVERID', named = true, honoured = threeServers } = {}) {
  let turn = 0;
  return async (request) => {
    const asked = new RegExp(`(?:^| )${cookie}=([\\w-]+)`).exec(request.headers.cookie)?.[1];
    const server = honoured.includes(asked) ? asked : threeServers[turn++ % threeServers.length];
    const { headers = {}, ...rest } = await reply(server, request);
    const pin = server === asked ? [] : [`${cookie}=${server}; Path=/`];
    return {
      ...(named && { server }),
      ...rest,
      headers: { ...headers, 'Set-Cookie': pin.concat(headers['Set-Cookie'] ?? []) },
    };
  };
}

/** The header rules that the browser holds for the extension. */
export function sessionRules(driver) {
  return driver.inside.evaluate(() => chrome.declarativeNetRequest.getSessionRules());
}

/** Three servers in turn over HTTP/1.1, with the given options for TLS. */
export async function startTlsFarm(hostname: string, tls: object) {
  let turn = 0;
  const server = createServer(tls, (request, response) => {
    const name = request.url === '/' ? threeServers[turn++ % threeServers.length] : threeServers[0];
    response.writeHead(200, { 'X-ResponseOrigin': name, 'Content-Type': 'text/html; charset=utf-8' });
    response.end(`<!doctype html><title>Test</title><p>Grüße from build ${name === 'web-03' ? 'älter' : 'neuer'}</p>`);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address();
  const stop = () => server.close().closeAllConnections();
  return { port, url: `https://${hostname}:${port}/`, stop };
}

/** Checks the popup at the width that it has under the toolbar, which is less than in a window of its own. */
export async function expectSoundPopup(driver, popup: Page, name: string) {
  await popup.evaluate(() => document.body.classList.remove('own-window'));
  await expectSoundPage(driver, popup, name);
}
