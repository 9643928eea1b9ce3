import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { test } from 'vitest';
import { surveyFarm } from '../../src/node/survey-from-node.js';
import { freePorts, runProgram } from '../support/real-farm/run-program.js';
import { startHaproxy, startNginx } from '../support/real-farm/servers.js';

// Each program that runs has a listener that ends it with this process.
process.setMaxListeners(20);

const application = `
const [name, port, build] = process.argv.slice(2);
require('node:http').createServer((request, response) => {
  response.writeHead(200, { 'X-ResponseOrigin': name, 'Content-Type': 'text/html' });
  response.end('<p>Shop</p><footer>Release ' + build + '</footer>');
}).listen(port, '127.0.0.1');`;

async function startFarm(balance, weights, onTestFinished) {
  const ports = await freePorts(weights.length);
  const lines = ports.map(
    (port, index) => `  server s${index} 127.0.0.1:${port} weight ${weights[index]} check inter 100 fall 2 rise 1`,
  );
  const balancer = await startHaproxy(
    (port) => `listen shop\n  bind 127.0.0.1:${port}\n  balance ${balance}\n  retries 0\n${lines.join('\n')}`,
  );
  onTestFinished(balancer.stop);
  const script = join(balancer.folder, 'shop.cjs');
  await writeFile(script, application);

  const running = [];
  onTestFinished(() => Promise.all(running.map((server) => server.stop())));
  const start = (index, build) => {
    running[index] = runProgram(
      process.execPath,
      [script, `web-0${index + 1}`, `${ports[index]}`, build],
      ports[index],
    );
    return running[index].ready();
  };
  await Promise.all(ports.map((_, index) => start(index, '7.1.0')));
  await sleep(500);
  return { url: `http://127.0.0.1:${balancer.port}/`, start, stop: (index) => running[index].stop() };
}

test.concurrent.for([
  ['round robin', 'roundrobin', [1, 1, 1], { contains: '7.2.0' }],
  ['round robin, with no text to look for', 'roundrobin', [1, 1, 1], {}],
  ['random balancing and a canary at 10%', 'random(1)', [90, 90, 20], { contains: '7.2.0' }],
])(
  'a wait ends within two rounds of the last restart, and not before: %s',
  { repeats: Number(process.env.DEPLOYS ?? 1) - 1 },
  async ([, balance, weights, options], { expect, onTestFinished }) => {
    const farm = await startFarm(balance, weights, onTestFinished);
    const roundsBegun = [];
    const changes = [];
    const waiting = surveyFarm({
      ...{ url: farm.url, wait: '2m', onChange: (change) => changes.push(change), ...options },
      onProgress: ({ completed }) => completed === 1 && roundsBegun.push(performance.now()),
    });
    let hasEnded = false;
    void waiting.finally(() => (hasEnded = true));

    while (changes.length === 0) await sleep(50);
    for (const index of weights.keys()) {
      await farm.stop(index);
      // The last is out for long enough that two rounds in a row see only new servers.
      await sleep(index === weights.length - 1 ? 7000 : 500);
      expect(hasEnded).toBe(false);
      await farm.start(index, '7.2.0');
    }
    // HAProxy takes it back at its next check.
    const restartedAt = performance.now() + 200;

    expect(await waiting).toMatchObject({ passed: true, compared: ['web-01', 'web-02', 'web-03'] });
    expect(roundsBegun.filter((at) => at > restartedAt).length).toBeLessThanOrEqual(2);
  },
);

test.concurrent.for([
  [
    'HAProxy',
    () =>
      startHaproxy(
        (port) =>
          `frontend h2\n  bind 127.0.0.1:${port} proto h2\n  http-request return status 200 hdr X-ResponseOrigin web-01`,
      ),
  ],
  [
    'nginx',
    () =>
      startNginx(
        (port) => `server { listen 127.0.0.1:${port} http2; add_header X-ResponseOrigin web-01; return 200 page; }`,
      ),
  ],
])('finds out that a plain port of %s speaks only HTTP/2', async ([, start], { expect, onTestFinished }) => {
  const { port, stop } = await start();
  onTestFinished(stop);
  const report = await surveyFarm({ url: `http://127.0.0.1:${port}/`, count: 12 });
  expect(report.servers).toMatchObject([{ name: 'web-01', statuses: { 200: 12 }, failures: 0 }]);
});
