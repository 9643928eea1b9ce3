import { once } from 'node:events';
import { createServer, request } from 'node:http';
import { type AddressInfo, connect } from 'node:net';
import { pipeline } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { draw } from './random.js';
import { type Balancing, serverHeader } from './recording.js';

export const turnHeader = 'X-Turn';

export interface Backend {
  name: string;
  port: number;
  /** Milliseconds that each of its requests takes longer. */
  delay?: number;
}

/** A proxy without affinity that names the server, and passes the application's headers on as they are. */
export class Balancer {
  #farm: { backends: Backend[]; balancing: Balancing; seed: string };
  #turn = 0;
  #waiting = 0;
  #busyAt = 0;
  readonly #server = createServer((incoming, outgoing) => this.#pass(incoming, outgoing));

  async start(): Promise<number> {
    this.#server.on('upgrade', ({ method, url, rawHeaders }, socket) => {
      const upstream = connect(this.#next().port, '127.0.0.1');
      const headers = rawHeaders.map((part, at) => part + (at % 2 ? '\r\n' : ': ')).join('');
      upstream.write(`${method} ${url} HTTP/1.1\r\n${headers}\r\n`);
      pipeline(socket, upstream, socket, () => {});
    });
    await once(this.#server.listen(0, '127.0.0.1'), 'listening');
    return (this.#server.address() as AddressInfo).port;
  }

  stop(): void {
    this.#server.close().closeAllConnections();
  }

  use(backends: Backend[], balancing: Balancing, seed: string): void {
    this.#farm = { backends, balancing, seed };
    this.#turn = draw(backends.length, seed);
  }

  /** For how long no request has been waiting for its response. */
  get quietMilliseconds(): number {
    return this.#waiting > 0 ? 0 : Date.now() - this.#busyAt;
  }

  #next() {
    const { backends, balancing, seed } = this.#farm;
    const turn = this.#turn++;
    return { turn, ...backends[balancing === 'random' ? draw(backends.length, seed, turn) : turn % backends.length] };
  }

  async #pass(incoming, outgoing) {
    const { name, port, delay, turn } = this.#next();
    const { method, url: path, headers } = incoming;
    this.#waiting++;
    if (delay) await sleep(delay);
    const upstream = request({ host: '127.0.0.1', port, method, path, headers, agent: false });
    pipeline(incoming, upstream, () => {});
    try {
      const [response] = await once(upstream, 'response');
      const passed = response.rawHeaders.filter((_, at, all) => !/^(connection|keep-alive)$/i.test(all[at - (at % 2)]));
      outgoing.writeHead(response.statusCode, [...passed, serverHeader, name, turnHeader, `${turn}`]);
      pipeline(response, outgoing, () => {});
    } catch {
      outgoing.writeHead(502).end();
    }
    this.#waiting--;
    this.#busyAt = Date.now();
  }
}
