import { createServer, request as forward, type IncomingMessage, type ServerResponse } from 'node:http';
import { listen, type Listening } from '../listen.js';
import { answerAs, type DemoServer } from './demo-server.js';

interface Backend extends Listening {
  /** The affinity cookie's value. */
  id: string;
}

const servers: DemoServer[] = [
  { name: 'web-01', build: 42, isFailing: false },
  { name: 'web-02', build: 42, isFailing: true },
  { name: 'web-03', build: 41, isFailing: false },
  { name: 'web-04', build: 42, isFailing: false },
];

/** A balancer and four servers, on loopback. */
export async function startDemoFarm(): Promise<Listening> {
  const backends = await Promise.all(
    servers.map(async (server, index) => ({
      id: `s${index + 1}`,
      ...(await listen(createServer((request, response) => answerAs(server, request, response)))),
    })),
  );
  const balancer = await listen(createServer(balance(backends)));
  return { ...balancer, stop: () => [balancer, ...backends].forEach(({ stop }) => stop()) };
}

/** Round robin, except that a cookie keeps a browser on one server under /shop/. */
function balance(backends: Backend[]): (request: IncomingMessage, response: ServerResponse) => void {
  const turns = { pages: 0, api: 0 };
  return (request, response) => {
    const { url: path = '/', method, headers } = request;
    const isSticky = path.startsWith('/shop/');
    const cookie = /(?:^|; )SERVERID=(\w+)/.exec(headers.cookie ?? '')?.[1];
    const pinned = isSticky ? backends.find(({ id }) => id === cookie) : undefined;
    // The browser's request for an icon must not take a server's turn.
    const isIcon = path === '/favicon.ico';
    const backend = isIcon
      ? undefined
      : (pinned ?? backends[turns[path.startsWith('/api/') ? 'api' : 'pages']++ % backends.length]);
    if (!backend) {
      response.writeHead(204).end();
      return;
    }

    const onward = forward({ host: '127.0.0.1', port: backend.port, path, method, headers }, (answer) => {
      if (isSticky && !pinned) response.setHeader('Set-Cookie', `SERVERID=${backend.id}; Path=/shop/; HttpOnly`);
      response.writeHead(answer.statusCode ?? 502, { ...answer.headers, via: '1.1 demo-balancer' });
      answer.pipe(response);
    });
    request.pipe(onward.on('error', () => response.destroy()));
  };
}
