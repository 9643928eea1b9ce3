import { createServer, request as forward, type IncomingMessage, type ServerResponse } from 'node:http';
import { listen, type Listening } from '../listen.js';
import { answerAs, type DemoServer } from './demo-server.js';

interface Backend extends Listening {
  /** The affinity cookie's value. */
  id: string;
}

const newBuild = { version: '7.2.0', hash: '4f2a91c7' };
const oldBuild = { version: '7.1.9', hash: '0be3d512' };

const servers: Omit<DemoServer, 'sessions' | 'orders'>[] = [
  { name: 'web-01', build: newBuild },
  { name: 'web-02', build: newBuild, sickness: 'flaky' },
  { name: 'web-03', build: oldBuild, sickness: 'ownDatabase' },
  { name: 'web-04', build: newBuild, sickness: 'slow' },
];

/** A balancer and four servers, on loopback. */
export async function startDemoFarm(): Promise<Listening> {
  const sessions = new Set<string>();
  const backends = await Promise.all(
    servers.map(async (server, index) => {
      const state = { ...server, sessions, orders: 0 };
      const application = createServer((request, response) => {
        answerAs(state, request, response).catch(() => response.destroy());
      });
      return { id: `s${index + 1}`, ...(await listen(application)) };
    }),
  );
  const balancer = await listen(createServer(balance(backends)));
  return { ...balancer, stop: () => [balancer, ...backends].forEach(({ stop }) => stop()) };
}

/** Round robin, except that a cookie keeps a browser on one server under /shop/. */
function balance(backends: Backend[]): (request: IncomingMessage, response: ServerResponse) => void {
  const turns = new Map<string, number>();
  // These paths take turns of their own, so that their first visit goes the same way whatever was loaded before.
  const nextFor = (path: string): Backend | undefined => {
    const group = /^\/(?:api|assets|deploy)\b/.exec(path)?.[0] ?? '/';
    const turn = turns.get(group) ?? 0;
    turns.set(group, turn + 1);
    return backends[turn % backends.length];
  };
  return (request, response) => {
    const { url: path = '/', method, headers } = request;
    const isSticky = path.startsWith('/shop/');
    const cookie = /(?:^|; )SERVERID=(\w+)/.exec(headers.cookie ?? '')?.[1];
    const pinned = isSticky ? backends.find(({ id }) => id === cookie) : undefined;
    // The browser's request for an icon must not take a server's turn.
    const isIcon = path === '/favicon.ico';
    const backend = isIcon ? undefined : (pinned ?? nextFor(path));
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
