import { once } from 'node:events';
import { symlink, writeFile } from 'node:fs/promises';
import { createServer, get } from 'node:http';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { findProgram } from '../../scripts/farm-programs.js';
import { root } from '../../scripts/project.js';
import { traceOrigin } from '../../src/origin/name-server.js';
import { freePorts } from '../support/real-farm/run-program.js';
import { startCaddy, startHaproxy, startNginx, startServer, startTraefik } from '../support/real-farm/servers.js';
import { startApache } from '../support/real-farm/start-apache.js';
import { documentedLines } from '../support/setup-lines.js';

/** A server that ends with the test. */
async function during(starting) {
  const server = await starting;
  onTestFinished(server.stop);
  return server.port;
}

/** An application that answers `/500` and the like with that status, lets `/kept` be cached, drops `/drop` and never answers `/hang`. */
async function startApplication(headers = {}) {
  const server = createServer(({ url, socket }, response) => {
    if (url === '/drop') return socket.destroy();
    if (url === '/hang') return;
    const caching = url === '/kept' ? 'public, max-age=600' : 'no-store';
    response.writeHead(Number(url.slice(1)) || 200, { 'Cache-Control': caching, 'Content-Length': 2, ...headers });
    response.end('ok');
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  return `127.0.0.1:${server.address().port}`;
}

async function deadAddresses(count) {
  return (await freePorts(count)).map((port) => `127.0.0.1:${port}`);
}

async function request(port, path) {
  const headers = { Host: 'shop.test', Connection: 'keep-alive' };
  const [response] = await once(get({ host: '127.0.0.1', port, path, headers, agent: false }), 'response');
  await once(response.resume(), 'end');
  return response;
}

/** The status, and what the extension makes of the response. */
async function ask(port, path = '/') {
  return describeResponse(await request(port, path));
}

/** The status, and the server that the balancer says it tried in vain. */
async function askWhoWasTried(port, path = '/') {
  const response = await request(port, path);
  const { withheld } = originOf(response);
  return `${describeResponse(response)}, ${withheld?.reason} ${withheld?.name}`;
}

function originOf({ rawHeaders, statusCode: status }) {
  const headers = rawHeaders.flatMap((name, index) => (index % 2 ? [] : { name, value: rawHeaders[index + 1] }));
  const evidence = { headers, cookies: [], fromCache: false, status, address: new URL('http://shop.test/') };
  return traceOrigin(evidence, []);
}

function describeResponse(response) {
  const { server, replayed } = originOf(response);
  return [response.statusCode, server?.name ?? 'nobody', server?.unconfirmed, replayed && 'cached']
    .filter(Boolean)
    .join(' ');
}

function startNginxProxy(line, addresses, modules = []) {
  const http = (port, folder) => `
    proxy_cache_path "${folder}/cache" keys_zone=pages:1m;
    upstream app_pool { ${addresses.map((address) => `server ${address};`).join(' ')} }
    server {
      listen 127.0.0.1:${port};
      location / { proxy_pass http://app_pool; proxy_cache pages; ${line} }
    }`;
  return during(startNginx(http, modules));
}

describe('nginx', () => {
  const [onServer, onBalancer] = documentedLines('nginx');
  // nginx writes its host's name in lower case.
  const host = hostname().toLowerCase();

  it('names itself on pages and on its error pages', async () => {
    const [dead] = await deadAddresses(1);
    const http = (port, folder) => `server {
      listen 127.0.0.1:${port};
      root "${folder}";
      ${onServer}
      location = / { return 200 ok; }
      location /php { proxy_pass http://${dead}; }
    }`;
    const port = await during(startNginx(http));
    expect(await ask(port)).toBe(`200 ${host}`);
    expect(await ask(port, '/missing')).toBe(`404 ${host}`);
    expect(await ask(port, '/php')).toBe(`502 ${host}`);
  });

  it('as a balancer, names the server that answered, and none for a hit or for its own error', async () => {
    const app = await startApplication();
    const port = await startNginxProxy(onBalancer, [...(await deadAddresses(1)), app]);
    const retried = await request(port, '/');
    expect(retried.headers['x-upstream']).toContain(', ');
    expect(describeResponse(retried)).toBe(`200 ${app}`);
    expect(await ask(port, '/503')).toBe(`503 ${app}`);
    expect(await ask(port, '/kept')).toBe(`200 ${app}`);
    expect(await ask(port, '/kept')).toBe('200 nobody cached');
    expect(await ask(port, '/drop')).toBe('502 nobody');
    expect(await ask(port)).toBe('502 nobody');
  });

  it('as a balancer, marks a hit that carries the name of the server that filled the cache', async () => {
    const port = await startNginxProxy(onBalancer, [await startApplication({ 'X-ResponseOrigin': 'app-1' })]);
    expect([await ask(port, '/kept'), await ask(port, '/kept')]).toEqual(['200 app-1', '200 app-1 cached']);
  });

  it('in front of an application with the header, is the second of two tiers', async () => {
    const port = await startNginxProxy(onServer, [await startApplication({ 'X-ResponseOrigin': 'app-1' })]);
    const response = await request(port, '/');
    expect(response.headers['x-responseorigin']).toBe(`app-1, ${host}`);
    expect(describeResponse(response)).toBe('200 app-1 tiers');
  });
});

describe("ingress-nginx's ConfigMap, on plain nginx", () => {
  // The controller turns each entry into such a line.
  const snippet = `more_set_headers "${documentedLines('Kubernetes')[1].split('\n')[1].trim()}";`;
  const startIngress = (pods) => startNginxProxy(snippet, pods, ['ngx_http_headers_more_filter_module']);

  it('names the pod that answered after a retry, and with its errors', async () => {
    const [dead] = await deadAddresses(1);
    const pod = await startApplication();
    const port = await startIngress([dead, pod]);
    const retried = await request(port, '/');
    expect(retried.headers['x-upstream']).toBe(`${dead}, ${pod}`);
    expect(describeResponse(retried)).toBe(`200 ${pod}`);
    expect(await ask(port, '/500')).toBe(`500 ${pod}`);
    expect([await ask(port, '/kept'), await ask(port, '/kept')]).toEqual([`200 ${pod}`, '200 nobody']);
  });

  it('names no pod when all are down, before and after nginx has given them up', async () => {
    const port = await startIngress(await deadAddresses(2));
    expect(await ask(port)).toBe('502 nobody');
    const givenUp = await request(port, '/');
    expect([givenUp.headers['x-upstream'], describeResponse(givenUp)]).toEqual(['app_pool', '502 nobody']);
  });
});

describe('HAProxy', () => {
  const rules = [documentedLines('HAProxy')[0], 'http-response cache-store pages'];

  function startBalancer(addresses, responseRules = rules) {
    const sections = (port) => `
cache pages
  total-max-size 1
  max-age 600
listen farm
  bind 127.0.0.1:${port}
  balance roundrobin
  retries 1
  option redispatch 1
  http-request deny if { path /private }
  http-request cache-use pages
${responseRules.join('\n')}
${addresses.map((address, index) => `  server web-${index + 1} ${address}`).join('\n')}`;
    return during(startHaproxy(sections));
  }

  it('names the server that answered after a retry, with its errors and from the cache', async () => {
    const port = await startBalancer([...(await deadAddresses(1)), await startApplication()]);
    expect(await ask(port)).toBe('200 web-2');
    expect(await ask(port, '/500')).toBe('500 web-2');
    expect(await ask(port, '/503')).toBe('503 web-2');
    expect([await ask(port, '/kept'), await ask(port, '/kept')]).toEqual(['200 web-2', '200 web-2 cached']);
    expect(await ask(port, '/drop')).toBe('502 nobody');
    expect(await ask(port, '/private')).toBe('403 nobody');
  });

  it('names nobody on a hit if the lines come after cache-store', async () => {
    const port = await startBalancer([await startApplication()], rules.toReversed());
    expect([await ask(port, '/kept'), await ask(port, '/kept')]).toEqual(['200 web-1', '200 nobody cached']);
  });

  it('says which server it only tried, on each of its own errors', async () => {
    const port = await startBalancer([await startApplication()], [...rules, 'timeout server 300ms']);
    expect(await askWhoWasTried(port, '/drop')).toBe('502 nobody, tried web-1');
    expect(await askWhoWasTried(port, '/hang')).toBe('504 nobody, tried web-1');
    expect(await askWhoWasTried(await startBalancer(await deadAddresses(2)))).toBe('503 nobody, tried web-2');
    for (const path of ['/502', '/503', '/504', '/private']) {
      expect((await request(port, path)).headers['proxy-status']).toBeUndefined();
    }
  });

  it('blames nobody when it has no server to try', async () => {
    const response = await request(await startBalancer([`${await startApplication()} disabled`]), '/');
    expect([describeResponse(response), response.headers['proxy-status']]).toEqual(['503 nobody', undefined]);
  });
});

it('Caddy names the server that answered after a retry, and none on its own error', async () => {
  const [dead] = await deadAddresses(1);
  const app = await startApplication();
  const proxy = (addresses, retry = '') => `reverse_proxy ${addresses.join(' ')} {
    lb_policy round_robin
    ${retry}
    ${documentedLines('Caddy')[0]}
  }`;
  const retrying = await during(startCaddy(() => proxy([dead, app], 'lb_try_duration 5s')));
  for (const status of [200, 200, 500, 503]) expect(await ask(retrying, `/${status}`)).toBe(`${status} ${app}`);
  expect(await ask(await during(startCaddy(() => proxy([app]))), '/drop')).toBe('502 nobody');
});

// The test run says so where Traefik is missing.
it.runIf(findProgram('traefik'))('Traefik names each server, and says which it only tried', async () => {
  const addresses = [await startApplication(), ...(await deadAddresses(1))];
  const names = ['web-01', 'web-02'];
  const services = names.map((name, index) =>
    documentedLines('Traefik')[0].replaceAll('web-01', name).replace('10.0.4.1:8080', addresses[index]),
  );
  const farm = { weighted: { services: names.map((name) => ({ name })) } };
  const port = await during(startTraefik(...services, { http: { services: { farm } } }));
  for (const status of [200, 500, 503]) {
    const answers = [await ask(port, `/${status}`), await ask(port, `/${status}`)];
    expect(answers.sort()).toEqual([`${status} web-01`, '502 nobody'].sort());
  }
  const dropped = [await askWhoWasTried(port, '/drop'), await askWhoWasTried(port, '/drop')];
  expect(dropped.sort()).toEqual(names.map((name) => `502 nobody, tried ${name}`));
});

describe('Apache', () => {
  const [line] = documentedLines('Apache');

  it('names itself on pages, redirects and error pages, and once on its cache’s hits', async () => {
    const [dead] = await deadAddresses(1);
    const app = await startApplication();
    const directives = (folder) => `${line}
      Redirect /old http://shop.test/
      ProxyPass /php http://${dead}/
      ProxyPass /app http://${app}
      CacheRoot "${folder}"
      CacheEnable disk /app
      CacheHeader on`;
    const port = await during(startApache(directives));
    expect(await ask(port, '/app/')).toBe('200 web-01');
    expect(await ask(port, '/old')).toBe('302 web-01');
    expect(await ask(port, '/missing')).toBe('404 web-01');
    expect(await ask(port, '/php')).toBe('503 web-01');
    expect(await ask(port, '/app/kept')).toBe('200 web-01');
    await expect.poll(() => ask(port, '/app/kept'), { timeout: 15_000 }).toBe('200 web-01 cached');
  });

  it.each([{}, { Server: 'nginx' }])(
    'in front of an application that adds %j, is the first of two tiers',
    async (own) => {
      const app = await startApplication({ 'X-ResponseOrigin': 'app-1', ...own });
      const response = await request(await during(startApache(() => `${line}\nProxyPass / http://${app}/`)), '/');
      expect(response.headers['x-responseorigin']).toBe('web-01, app-1');
      expect(describeResponse(response)).toBe('200 app-1 tiers');
    },
  );
});

it.each([
  ['an ES module', 'app.mjs', "import express from 'express';"],
  ['CommonJS', 'app.cjs', "const express = require('express');"],
])('Express in %s names itself on pages, files and error pages', async (_kind, file, load) => {
  async function writeApplication(port, folder) {
    const source = `${load}
      const app = express();
      ${documentedLines('Express')[0]}
      app.get('/', (req, res) => res.send('ok'));
      app.get('/broken', () => { throw new Error('broken'); });
      app.use(express.static(${JSON.stringify(folder)}));
      app.listen(${port}, '127.0.0.1');`;
    await symlink(join(root, 'node_modules'), join(folder, 'node_modules'));
    await writeFile(join(folder, file), source);
    return '';
  }
  const port = await during(startServer('node', writeApplication, (_config, folder) => [join(folder, file)]));
  const statuses = { '/': 200, [`/${file}`]: 200, '/missing': 404, '/broken': 500 };
  for (const [path, status] of Object.entries(statuses)) expect(await ask(port, path)).toBe(`${status} ${hostname()}`);
});
