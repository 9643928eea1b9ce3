import type { IncomingMessage, ServerResponse } from 'node:http';
import { demoPage } from './demo-pages.js';

export interface DemoServer {
  name: string;
  build: number;
  /** Its calls to the stock service fail. */
  isFailing: boolean;
}

/** One of the demo's application servers. */
export function answerAs(
  { name, build, isFailing }: DemoServer,
  request: IncomingMessage,
  response: ServerResponse,
): void {
  const [path = '/'] = (request.url ?? '/').split('?');
  const headers = { 'X-ResponseOrigin': name, 'X-Build': build, 'Cache-Control': 'no-store' };

  if (path.startsWith('/api/')) {
    const fails = isFailing && path.startsWith('/api/stock');
    response.writeHead(fails ? 500 : 200, { ...headers, 'Content-Type': 'application/json' });
    response.end(JSON.stringify({ ok: !fails }));
  } else if (path === '/moved') {
    response.writeHead(302, { ...headers, Location: '/' }).end();
  } else {
    const page = demoPage(path, build);
    response.writeHead(page === undefined ? 404 : 200, { ...headers, 'Content-Type': 'text/html; charset=utf-8' });
    response.end(page ?? 'Not found');
  }
}
