import { randomBytes, randomUUID } from 'node:crypto';
import type { IncomingMessage, OutgoingHttpHeaders, ServerResponse } from 'node:http';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { demoPage, scriptsOf, type Build } from './demo-pages.js';

export interface DemoServer {
  name: string;
  build: Build;
  /** A flaky server fails its calls to the stock service and every other order, and a slow one is slow with orders. */
  sickness?: 'flaky' | 'slow' | 'ownDatabase';
  orders: number;
  /** The ids of the signed-in sessions, which the farm's servers share. */
  sessions: Set<string>;
}

interface Reply {
  status: number;
  headers?: OutgoingHttpHeaders;
  body?: string;
}

const slowMilliseconds = 1000;

/** One of the demo's application servers. */
export async function answerAs(server: DemoServer, request: IncomingMessage, response: ServerResponse): Promise<void> {
  const [path = '/'] = (request.url ?? '/').split('?');
  const isApi = path.startsWith('/api/');
  const { status, headers, body } = isApi ? await answerApi(server, path) : await answerSite(server, path, request);
  response.writeHead(status, {
    'X-ResponseOrigin': server.name,
    'X-Request-Id': randomUUID(),
    'Cache-Control': 'no-store',
    // The API and redirects name no build, so that each page of the demo shows one thing at a time.
    ...(!isApi && headers?.Location === undefined && { 'X-Build': server.build.version }),
    ...headers,
  });
  response.end(body);
}

async function answerApi(server: DemoServer, path: string): Promise<Reply> {
  if (path.startsWith('/api/invoices/') && server.sickness === 'ownDatabase') return { status: 404 };
  const isOrder = path === '/api/orders';
  if (isOrder && server.sickness === 'slow') await sleep(slowMilliseconds);
  const ok = server.sickness !== 'flaky' || !(isOrder ? server.orders++ % 2 === 0 : path.startsWith('/api/stock'));
  return { status: ok ? 200 : 500, headers: { 'Content-Type': 'application/json' }, body: JSON.stringify({ ok }) };
}

async function answerSite({ build, sessions }: DemoServer, path: string, request: IncomingMessage): Promise<Reply> {
  const session = /(?:^|; )demo_session=([\w-]+)/.exec(request.headers.cookie ?? '')?.[1] ?? '';
  if (request.method === 'POST' && path === '/login') return signIn(new URLSearchParams(await text(request)), sessions);
  if (request.method === 'POST' && path === '/logout') {
    sessions.delete(session);
    return { status: 303, headers: { Location: '/login' } };
  }
  if (path === '/account' && !sessions.has(session)) return { status: 302, headers: { Location: '/login' } };
  if (path === '/moved') return { status: 302, headers: { Location: '/' } };
  if (scriptsOf(build).includes(path)) {
    return { status: 200, headers: { 'Content-Type': 'text/javascript' }, body: 'export {};\n' };
  }

  const nonce = randomBytes(16).toString('base64');
  const body = demoPage(path, build, nonce);
  if (body === undefined) return { status: 404, headers: { 'Content-Type': 'text/plain' }, body: 'Not found' };
  const policy = `default-src 'self' 'nonce-${nonce}'`;
  return {
    status: 200,
    headers: { 'Content-Type': 'text/html; charset=utf-8', 'Content-Security-Policy': policy },
    body,
  };
}

function signIn(form: URLSearchParams, sessions: Set<string>): Reply {
  if (form.get('user') !== 'demo' || form.get('password') !== 'demo') {
    return { status: 303, headers: { Location: '/login' } };
  }
  const session = randomUUID();
  sessions.add(session);
  const cookie = `demo_session=${session}; Path=/; HttpOnly; SameSite=Lax`;
  return { status: 303, headers: { Location: '/account', 'Set-Cookie': cookie } };
}
