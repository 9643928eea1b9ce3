import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { writeFile } from 'node:fs/promises';
import { connect } from 'node:net';
import { join } from 'node:path';
import { issueCertificate } from '../certificates.js';
import { freePorts } from './run-program.js';
import { startHaproxy, startNginx } from './servers.js';

const pools = { web: ['web-01', 'web-02', 'web-03'], blog: ['blog-01', 'blog-02'] };
const sticky = 'cookie SERVERID insert indirect nocache';
const rewriteCookie = (replacement: string) =>
  `http-after-response replace-header Set-Cookie (.*);.path=/ "${replacement}"`;

/** Each is a backend of HAProxy with a host name of its own, and so has its own cookies. */
const backends = {
  healthy: [sticky],
  replaced: [sticky],
  ignored: [sticky, 'ignore-persist if { query -m found }'],
  expired: [`${sticky} attr "Max-Age=2"`],
  path: [sticky, rewriteCookie('\\1; Path=/shop')],
  nopath: [sticky, rewriteCookie('\\1')],
  secure: [`${sticky} secure`],
  strict: [`${sticky} attr "SameSite=Strict"`],
  lax: [`${sticky} attr "SameSite=Lax"`],
  none: [`${sticky} attr "SameSite=None"`],
  domain: [`${sticky} domain .elsewhere.test`],
  calls: [sticky],
  unnamed: [sticky, 'http-response del-header X-ResponseOrigin'],
  opaque: ['cookie lb insert indirect nocache'],
  routed: [sticky, 'use-server web-03 if { hdr(x-canary) always }', 'ignore-persist if { hdr(x-canary) always }'],
};

/** Every page loads an image, and makes a call to its own pool and one to the blog's. */
function page(name: string) {
  const calls = 'Promise.all([fetch(`/api/cart`), fetch(`/blog/feed`)]).then(() => document.title = `done`)';
  return `<!doctype html><title>${name}</title><b id=server>${name}</b><img src=/logo.svg><script>if (location.pathname.includes(\`busy\`)) ${calls}</script>`;
}

/** HAProxy with an inserted cookie, set up rightly and in each wrong way, and nginx in round robin, before two pools. */
export async function startAffinityFarm() {
  const domain = `farm-${randomBytes(4).toString('hex')}.test`;
  const names = [...pools.web, ...pools.blog];
  const [securePort, ...ports] = await freePorts(1 + names.length);
  const addressOf = (name: string) => `127.0.0.1:${ports[names.indexOf(name)]}`;
  const upstream = (pool: string) =>
    `upstream ${pool} { ${pools[pool].map((name) => `server ${addressOf(name)};`).join(' ')} }`;

  const nginx = await startNginx(
    (port) => `
      ${upstream('web')} ${upstream('blog')}
      server {
        listen 127.0.0.1:${port};
        location / { proxy_pass http://web; }
        location /blog/ { proxy_pass http://blog; }
      }
      ${names
        .map(
          (name) => `server {
            listen ${addressOf(name)};
            add_header X-ResponseOrigin ${name} always;
            add_header Cache-Control no-store;
            location = /logo.svg { default_type image/svg+xml; return 200 '<svg xmlns="http://www.w3.org/2000/svg"/>'; }
            location /api/ { default_type application/json; return 200 '"${name}"'; }
            location /door { absolute_redirect off; return 302 /; }
            location /cached { add_header X-ResponseOrigin ${name}; add_header Cache-Control max-age=600; return 200 '${page(name)}'; }
            location / { return 200 '${page(name)}'; }
          }`,
        )
        .join('\n')}`,
  );

  const haproxy = await startHaproxy(async (port, folder) => {
    const { key, cert } = await issueCertificate([`*.${domain}`]);
    await writeFile(join(folder, 'site.pem'), `${cert}\n${key}`);
    const backend = ([id, lines]) => {
      const servers = pools.web.map(
        (name, index) => `server ${name} ${addressOf(name)} cookie ${id === 'opaque' ? `k7f3a${index}` : name}`,
      );
      return [`backend ${id}`, 'balance roundrobin', ...lines, ...servers].join('\n  ');
    };
    return `
global
  stats socket ${folder}/admin level admin
frontend farm
  bind 127.0.0.1:${port}
  bind 127.0.0.1:${securePort} ssl crt ${folder}/site.pem alpn h2
  http-request return status 204 if { path /favicon.ico /ready } || { path /logo.svg } !{ hdr_beg(host) healthy }
  use_backend blog if { path_beg /blog/ }
  use_backend %[req.hdr(host),field(1,.)]
backend blog
  balance roundrobin
  ${pools.blog.map((name) => `server ${name} ${addressOf(name)}`).join('\n  ')}
${Object.entries(backends).map(backend).join('\n')}`;
  }).catch(async (error) => {
    await nginx.stop();
    throw error;
  });

  return {
    domain,
    url: (backend: string, path = '/') => `http://${backend}.${domain}:${haproxy.port}${path}`,
    secureUrl: (backend: string, path = '/') => `https://${backend}.${domain}:${securePort}${path}`,
    roundRobinUrl: (path: string) => `http://nginx.${domain}:${nginx.port}${path}`,
    /** As an operator takes a server out for maintenance, or puts it back. */
    async setState(backend: string, server: string, state: 'maint' | 'ready') {
      const socket = connect(join(haproxy.folder, 'admin')).resume();
      socket.write(`set server ${backend}/${server} state ${state}\n`);
      await once(socket, 'close');
    },
    stop: () => Promise.all([haproxy.stop(), nginx.stop()]),
  };
}
