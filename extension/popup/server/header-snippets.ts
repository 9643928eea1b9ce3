export interface Snippet {
  server: string;
  file: string;
  text: string;
}

/** What makes each kind of server send its name. */
export const headerSnippets: Snippet[] = [
  { server: 'nginx', file: 'nginx.conf', text: 'add_header X-ResponseOrigin $hostname always;' },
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
    file: 'haproxy.cfg, backend',
    text: `http-response set-header X-ResponseOrigin %[srv_name] unless { res.cache_hit }
http-response add-header Cache-Status "HAProxy; hit" if { res.cache_hit }`,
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
    file: 'Ingress (ingress-nginx), metadata.annotations',
    text: `nginx.ingress.kubernetes.io/configuration-snippet: 'more_set_headers "X-ResponseOrigin: $upstream_addr";'`,
  },
];
