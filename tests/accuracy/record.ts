import { once } from 'node:events';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer, get } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { deserialize, serialize } from 'node:v8';
import { chromium } from '@playwright/test';
import { findBrowser } from '../../scripts/browsers/find-browser.js';
import { conductSurvey } from '../../src/survey/conduct-survey.js';
import type { Application } from './applications.js';

export interface Answer {
  status: number;
  headers: Record<string, string | string[]>;
  body: Buffer;
}

export interface Recording {
  url: string;
  /** Many answers for the page, each with its own tokens. */
  pages: Answer[];
  /** By address, all that the browser or a survey asked for. */
  files: Map<string, Answer>;
  /** The oracle: the files that Chromium loaded. */
  loaded: string[];
}

const folder = 'node_modules/.cache/survey-accuracy';
const pageCount = 41;
const fileTypes = /^(?:script|stylesheet|image|font|manifest|other)$/;

/** Records an application once. Delete its file in the cache's folder to record it anew. */
export async function recordingOf(name: string, application: Application): Promise<Recording> {
  const file = `${folder}/${name}`;
  if (!existsSync(file)) {
    mkdirSync(folder, { recursive: true });
    writeFileSync(file, serialize(await record(`http://${name.toLowerCase()}.farm.test`, application)));
  }
  return deserialize(readFileSync(file));
}

/** DokuWiki puts the time of the request into a picture's address, so that no cache keeps it. It is the same file each time. */
export function fileAt(address: string): string {
  return address.replace(/&\d{10}$/, '');
}

export function toResponse({ status, headers, body }: Answer, more: Answer['headers']) {
  const all = Object.entries({ ...headers, 'content-length': `${body.length}`, ...more });
  return {
    status,
    headers: all.flatMap(([name, values]) => [values].flat().map((value) => ({ name, value }))),
    body: new ReadableStream({
      start(controller) {
        controller.enqueue(body);
        controller.close();
      },
    }),
  };
}

async function record(origin: string, { start, path, links }: Application): Promise<Recording> {
  const { port, stop } = await start();
  const url = origin + path;
  const files = new Map<string, Answer>();

  async function ask(address: string): Promise<Answer> {
    const { host, pathname, search } = new URL(address);
    const [response] = await once(
      get({ host: '127.0.0.1', port, path: pathname + search, headers: { host }, agent: false }),
      'response',
    );
    const headers = Object.entries(response.headers).filter(
      ([name]) => !/^(?:connection|transfer-encoding)$/.test(name),
    );
    return { status: response.statusCode, headers: Object.fromEntries(headers), body: await buffer(response) };
  }
  async function askOnce(address: string): Promise<Answer> {
    if (!files.has(address)) files.set(address, await ask(address));
    return files.get(address);
  }

  try {
    const loaded = await browse(url, links, askOnce);
    const pages = [];
    for (; pages.length < pageCount; await sleep(30)) pages.push(await ask(url));
    // The survey also asks for files that the browser had no use for, and those must be the application's own too.
    let turn = 0;
    const send = async (asked) =>
      toResponse(asked === url ? pages[turn++ % pageCount] : await askOnce(asked), { 'x-responseorigin': 'web-1' });
    await conductSurvey({ url, send, assets: true, expected: 1 });
    return { url, pages, files, loaded };
  } finally {
    await stop();
  }
}

/** Has Chromium load the page and follow the links, and gives the files that it got. It can reach no other host. */
async function browse(
  url: string,
  links: string | undefined,
  ask: (address: string) => Promise<Answer>,
): Promise<string[]> {
  const { origin, host } = new URL(url);
  const relay = createServer(async (request, response) => {
    const { status, headers, body } = await ask(origin + request.url);
    response.writeHead(status, headers).end(body);
  });
  await once(relay.listen(0, '127.0.0.1'), 'listening');
  const args = [
    `--host-resolver-rules=MAP ${host} 127.0.0.1:${relay.address().port}, MAP * ~NOTFOUND`,
    '--disable-gpu',
  ];
  const browser = await chromium.launch({ executablePath: findBrowser('chrome'), args });
  try {
    const page = await browser.newPage();
    const loaded = new Set<string>();
    page.setDefaultTimeout(120_000);
    page.on('response', (response) => {
      const isFile = response.status() === 200 && fileTypes.test(response.request().resourceType());
      if (isFile && response.url().startsWith(origin)) loaded.add(response.url().replace(/#.*/, ''));
    });
    await page.goto(url, { waitUntil: 'networkidle' });
    for (const link of links ? await page.locator(links).all() : []) {
      await link.click();
      // Playwright's `networkidle` holds for a document only once.
      for (let size = -1; size < loaded.size; await sleep(1500)) size = loaded.size;
    }
    return [...loaded];
  } finally {
    await browser.close();
    relay.close();
  }
}
