export const serverNames = ['web-01', 'web-02', 'web-03'];
export const staleServer = 'web-02';

/** The values of `lb`, the cookie that does not resemble a server's name. */
export const opaqueValues = { 'web-01': 'k7f3a9', 'web-02': 'q2c8e1', 'web-03': 'z5b0d4' };

/** Each is also a prefix: `/sticky/next` behaves like `/sticky/`. */
export const paths = {
  /** Round robin, named by X-ResponseOrigin. The page prints the name. */
  roundRobin: '/round-robin/',
  /** An inserted `SERVERID=web-0N`, and no naming header. The page prints the name. */
  sticky: '/sticky/',
  /** X-ResponseOrigin, and an inserted `lb` cookie with one of `opaqueValues`. The page prints the name. */
  opaque: '/opaque/',
  /** Varnish keeps each address under it for a minute; browsers keep none. The page prints the name. */
  cacheable: '/cacheable/',
  /** A static file, older on `staleServer`: body, Content-Length, ETag, Last-Modified and X-Build. Inserts SERVERID. */
  stale: '/stale/',
  /** Healthy, with a request id, a nonce, a session cookie and the time. */
  dynamic: '/dynamic/',
};

export function page(text: string): string {
  return `<!doctype html><html lang="en"><title>Farm</title><p>${text}</p></html>`;
}

export function nginxServerBlock(name: string, port: number, folder: string): string {
  const common = `add_header X-ResponseOrigin ${name} always; add_header Cache-Control no-store always;`;
  const signed = `return 200 '${page(`Served by <b id="server">${name}</b>`)}';`;
  return `
  server {
    listen 127.0.0.1:${port};
    root "${folder}";
    location / { ${common} ${signed} }
    location ${paths.sticky} { add_header Cache-Control no-store; ${signed} }
    location ${paths.cacheable} {
      add_header X-ResponseOrigin ${name};
      add_header Cache-Control "max-age=0, s-maxage=60";
      ${signed}
    }
    location ${paths.stale} {
      ${common}
      add_header X-Build ${name === staleServer ? 41 : 42};
      try_files /page.html =404;
    }
    location ${paths.dynamic} {
      ${common}
      add_header X-Build 42;
      add_header X-Request-Id $request_id;
      add_header X-Rendered $time_iso8601;
      add_header Content-Security-Policy "script-src 'nonce-$request_id'";
      add_header Set-Cookie "visit=$request_id; Path=${paths.dynamic}; HttpOnly";
      return 200 '${page(`<b id="server">${name}</b> at $time_iso8601, request $request_id, connection $connection`)}';
    }
  }
`;
}

/** Each backend has a rotation of its own, and a favicon request reaches none. */
export function haproxySections(port: number, serverPorts: number[]): string {
  const backend = (id: string, cookie?: string, valueOf = (name: string) => name) =>
    [
      `backend ${id}`,
      '  balance roundrobin',
      ...(cookie ? [`  cookie ${cookie} insert indirect nocache httponly`] : []),
      ...serverNames.map(
        (name, index) => `  server ${name} 127.0.0.1:${serverPorts[index]}${cookie ? ` cookie ${valueOf(name)}` : ''}`,
      ),
    ].join('\n');
  return `
frontend farm
  bind 127.0.0.1:${port}
  http-request return status 204 if { path /favicon.ico /ready }
  use_backend sticky if { path_beg ${paths.sticky} }
  use_backend opaque if { path_beg ${paths.opaque} }
  use_backend stale if { path_beg ${paths.stale} }
  default_backend plain
${backend('plain')}
${backend('sticky', 'SERVERID')}
${backend('stale', 'SERVERID')}
${backend('opaque', 'lb', (name) => opaqueValues[name])}
`;
}

export function varnishConfig(balancerPort: number): string {
  return `vcl 4.1;
backend balancer { .host = "127.0.0.1"; .port = "${balancerPort}"; }
sub vcl_recv {
  if (req.url !~ "^${paths.cacheable}") { return (pass); }
  unset req.http.Cookie;
}
`;
}
