import { once } from 'node:events';
import { randomUUID } from 'node:crypto';
import { createServer } from 'node:http';
import { startVarnish } from './start-real-farm.js';

/**
 * Three servers that give phones a page of their own, behind a real Varnish. `/declared` says so with `Vary`, and for
 * `/bare` Varnish drops the query. Every page has a nonce and its own address, and web-3 has another footer.
 */
export async function startBrowserFarm() {
  const requests = [];
  const application = createServer(({ url, headers }, response) => {
    const name = `web-${1 + (requests.push({ url, headers }) % 3)}`;
    const agent = headers['user-agent'] ?? '';
    const isRefused = url.startsWith('/modern') && agent.includes('Firefox');
    const isPhone = !url.startsWith('/plain') && !url.startsWith('/modern') && agent.includes('Mobile');
    response.writeHead(isRefused ? 406 : 200, {
      'X-ResponseOrigin': name,
      'Content-Type': 'text/html',
      'Cache-Control': url.startsWith('/modern') ? 'no-store' : 'max-age=600',
      ...(url.startsWith('/declared') && { Vary: 'User-Agent', 'Accept-CH': 'Sec-CH-UA-Model' }),
    });
    response.end(`<!doctype html><title>Shop</title><link rel="icon" href="data:,">
      <link rel="canonical" href="${url}"><script nonce="${randomUUID()}"></script>
      <h1>Welcome to the ${isPhone ? 'small' : 'wide'} shop</h1>
      <footer>${name === 'web-3' ? 'Summer sale' : 'Open every day'}</footer>`);
  });
  await once(application.listen(0, '127.0.0.1'), 'listening');
  const varnish = await startVarnish(`vcl 4.1;
    backend shop { .host = "127.0.0.1"; .port = "${application.address().port}"; }
    sub vcl_recv { if (req.url ~ "^/bare") { set req.url = "/bare"; } }
  `);
  return {
    requests,
    url: (path: string, hostname = '127.0.0.1') => `http://${hostname}:${varnish.port}${path}`,
    async stop() {
      await varnish.stop();
      application.close().closeAllConnections();
    },
  };
}
