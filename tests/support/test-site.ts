import { createHash, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { createSecureServer } from 'node:http2';
import { issueCertificate } from './certificates.js';

export interface Reply {
  /** Sent as X-ResponseOrigin. */
  server?: string;
  status?: number;
  headers?: Record<string, string | string[]>;
  body?: string;
  /** Breaks the connection instead of answering. */
  drop?: boolean;
}

type Route = Reply | ((request: IncomingMessage, response: ServerResponse) => Reply | undefined | Promise<Reply>);

const usualPage = { type: 'text/html', body: '<!doctype html><title>Test</title><p>Hello' };
const usualImage = {
  type: 'image/gif',
  body: Buffer.from('R0lGODlhAQABAIAAAAAAAP///yH5BAEAAAAALAAAAAABAAEAAAIBRAA7', 'base64'),
};

/** A web site on loopback. Each has a host name of its own, and so its own cookies, cache, workers and labels. */
export class TestSite {
  readonly domain = `site-${randomBytes(4).toString('hex')}.test`;
  readonly hostname = `www.${this.domain}`;
  scheme = 'http';
  readonly requests: IncomingMessage[] = [];
  port = 0;
  #routes = new Map<string, Route>();
  #sockets = new Set();
  #server;

  /** `h2` is HTTP/2 over TLS, with a certificate that the browsers trust for the domain and its subdomains. */
  static async start(protocol: 'http' | 'h2' = 'http') {
    const site = new TestSite();
    if (protocol === 'h2') {
      site.scheme = 'https';
      site.#server = createSecureServer(await issueCertificate([site.domain, `*.${site.domain}`]));
    } else {
      site.#server = createServer();
    }
    site.#server.on('request', (request, response) => void site.#answer(request, response));
    site.#server.on('connection', (socket) => site.#sockets.add(socket));
    site.#server.on('upgrade', (request, socket) => site.#upgrade(request, socket));
    await once(site.#server.listen(0, '127.0.0.1'), 'listening');
    site.port = site.#server.address().port;
    return site;
  }

  get host() {
    return `${this.hostname}:${this.port}`;
  }

  url(path: string, hostname = this.hostname) {
    return `${this.scheme}://${hostname}:${this.port}${path}`;
  }

  /** Says how a path is answered from now on, and returns its address. A function that returns nothing answers itself. */
  on(path: string, route: Route) {
    this.#routes.set(path, route);
    return this.url(path);
  }

  hits(path: string) {
    return this.requests.filter(({ url }) => url.split('?')[0] === path).length;
  }

  stop() {
    this.#server.close();
    for (const socket of this.#sockets) socket.destroy();
  }

  async #answer(request, response) {
    this.requests.push(request);
    const route = this.#routes.get(request.url.split(/[?;]/)[0]) ?? { status: 404, body: 'Not found' };
    const reply = typeof route === 'function' ? await route(request, response) : route;
    if (!reply) return;
    if (reply.drop) return request.socket.destroy();
    // Firefox may ask a second time for an image that it cannot decode, which would upset the counts.
    const usual = reply.body === undefined && request.headers.accept?.startsWith('image/') ? usualImage : usualPage;
    const { server, status = 200, headers, body = usual.body } = reply;
    const named = server === undefined ? {} : { 'X-ResponseOrigin': server };
    response.writeHead(status, { 'Content-Type': usual.type, 'Cache-Control': 'no-cache', ...named, ...headers });
    // As a buffer, because Node writes the headers in a string body's encoding.
    response.end(Buffer.from(body));
  }

  #upgrade(request, socket) {
    const key = `${request.headers['sec-websocket-key']}258EAFA5-E914-47DA-95CA-C5AB0DC85B11`;
    const lines = [
      'HTTP/1.1 101 Switching Protocols',
      'Upgrade: websocket',
      'Connection: Upgrade',
      `Sec-WebSocket-Accept: ${createHash('sha1').update(key).digest('base64')}`,
      `X-ResponseOrigin: ${this.#routes.get(request.url)?.server}`,
    ];
    socket.on('error', () => undefined).write(`${lines.join('\r\n')}\r\n\r\n`);
  }
}

/** A route that is answered by each of these in turn. */
export function inTurn(...replies: Reply[]) {
  let next = 0;
  return () => replies[next++ % replies.length];
}

/** A route that web-1, web-2 and web-3 answer in turn, each with `reply(number, request)`. */
export function inRotation(reply, first = 1) {
  let turn = first - 1;
  return async (request) => {
    const number = 1 + (turn++ % 3);
    return { server: `web-${number}`, ...(await reply(number, request)) };
  };
}
