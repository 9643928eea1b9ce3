import { type Header, headerList } from '../../../src/http/headers.js';

export interface Snippet {
  server: string;
  /** It goes on the balancer, and names the server that this chose. The others go on each server. */
  isForBalancer?: true;
  file: string;
  text: string;
}

/** What makes each kind of server send its name. */
export const headerSnippets: Snippet[] = [
  { server: 'nginx', file: 'nginx.conf', text: 'add_header X-ResponseOrigin $hostname always;' },
  {
    server: 'nginx',
    isForBalancer: true,
    file: 'nginx.conf, beside proxy_pass',
    text: `add_header X-Upstream $upstream_addr always;
add_header X-Cache-Status $upstream_cache_status always;`,
  },
  {
    server: 'IIS',
    file: 'cmd.exe',
    text: `%windir%\\system32\\inetsrv\\appcmd set config /section:httpProtocol /+"customHeaders.[name='X-ResponseOrigin',value='%COMPUTERNAME%']"`,
  },
  {
    server: 'Apache',
    file: "httpd.conf, with each server's own name",
    text: 'Header always set X-ResponseOrigin "web-01"',
  },
  {
    server: 'HAProxy',
    isForBalancer: true,
    file: 'haproxy.cfg, backend',
    text: `http-response set-header X-ResponseOrigin %[srv_name] unless { res.cache_hit }
http-response add-header Cache-Status "HAProxy; hit" if { res.cache_hit }
http-after-response set-header Proxy-Status 'HAProxy; error=destination_unavailable; next-hop="%[srv_name]"' if { status 502:504 } { srv_id -m found } !{ res.hdr(X-ResponseOrigin) -m found }`,
  },
  {
    server: 'Caddy',
    isForBalancer: true,
    file: 'Caddyfile, reverse_proxy',
    text: 'header_down X-ResponseOrigin {upstream_hostport}',
  },
  {
    server: 'Traefik',
    isForBalancer: true,
    file: 'From 3.7, a service for each server',
    text: `http:
  middlewares:
    web-01: { headers: { customResponseHeaders: { X-Upstream: web-01 } } }
  services:
    web-01:
      middlewares: [web-01]
      loadBalancer: { servers: [{ url: 'http://10.0.4.1:8080' }] }`,
  },
  {
    server: 'Express',
    file: 'app.js',
    text: `app.use(async (req, res, next) => {
  res.set('X-ResponseOrigin', (await import('node:os')).hostname());
  next();
});`,
  },
  {
    server: 'Kubernetes',
    file: 'Have the pod send this variable as X-ResponseOrigin',
    text: `env:
  - name: RESPONSE_ORIGIN
    valueFrom: { fieldRef: { fieldPath: metadata.name } }`,
  },
];

export const snippetServers = [...new Set(headerSnippets.map(({ server }) => server))];

/** The software that a response points to. A balancer comes first, since one line there names every server. */
export function likelyServer(headers: readonly Header[]): string | undefined {
  const said = ['via', 'server', 'x-powered-by'].map((name) =>
    headerList(headers, name).replace(/openresty/i, 'nginx'),
  );
  return said.flatMap((text) =>
    snippetServers.filter((server) => text.toLowerCase().includes(server.toLowerCase())),
  )[0];
}
