import { mkdirSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { surveyFarm } from '../../src/node/survey-from-node.js';
import { formatReport } from '../../src/survey/gate/outcome.js';
import { freePorts } from '../support/real-farm/run-program.js';
import { startNginx } from '../support/real-farm/servers.js';

const script = (word) => `start('${word}');\n`.repeat(100);
const scripts = Array.from({ length: 10 }, (_, index) => `${index}.js`);
const files = {
  'index.html': `<!doctype html><img src="/photo.png">${scripts.map((name) => `<script src="/${name}"></script>`).join('')}`,
  'photo.png': Buffer.alloc(500_000, 7),
  ...Object.fromEntries(scripts.map((name) => [name, script('new')])),
};

/** Three copies of a static site behind a round robin, all in one nginx. web-3 got its files a day later. */
async function surveyNginx({ onAll = '', onWeb2 = '', filesOfWeb2 = {}, front = '' }, options = {}) {
  const ports = await freePorts(3);
  const nginx = await startNginx((port, folder) => {
    const copies = ports.map((own, index) => {
      const root = join(folder, `web-${index + 1}`);
      mkdirSync(root);
      for (const [name, content] of Object.entries({ ...files, ...(index === 1 && filesOfWeb2) })) {
        writeFileSync(join(root, name), content);
        utimesSync(join(root, name), 1.7e9, 1.7e9 + (index === 2 ? 86_400 : 0));
      }
      return `server { listen 127.0.0.1:${own}; root ${root}; add_header X-ResponseOrigin web-${index + 1}; ${index === 1 ? onWeb2 : ''} }`;
    });
    return `include /etc/nginx/mime.types; gzip_types application/javascript; gzip_http_version 1.0; ${onAll}
      limit_req_zone $binary_remote_addr zone=all:1m rate=10r/s; limit_req_status 429;
      upstream farm { ${ports.map((own) => `server 127.0.0.1:${own};`).join(' ')} } ${copies.join(' ')}
      server { listen 127.0.0.1:${port}; gzip off; location / { ${front} proxy_pass http://farm; } }`;
  });
  onTestFinished(nginx.stop);
  const report = await surveyFarm({ url: `http://127.0.0.1:${nginx.port}/`, assets: true, expected: 3, ...options });
  return [report.passed, report.filesChecked, formatReport(report).split('\n')[0]];
}

test.each([
  [
    'has a stale .gz beside a fresh script',
    { onAll: 'gzip on; gzip_static on;', filesOfWeb2: { '3.js.gz': gzipSync(script('old')) } },
    /^The page needs \/3\.js, whose content differs on web-2\./,
  ],
  [
    'does not compress',
    { onAll: 'gzip on;', onWeb2: 'gzip off;' },
    /differs on web-2 in content-encoding \(none, against gzip\)/,
  ],
  [
    'lets its scripts be cached for ever',
    { onWeb2: 'location ~ js$ { expires max; }' },
    /on web-2 in cache-control \(max-age=315360000/,
  ],
  [
    'has another picture',
    { filesOfWeb2: { 'photo.png': Buffer.alloc(500_001, 7) } },
    /photo\.png, whose content differs on web-2/,
  ],
])('a gate fails where web-2 %s', async (_title, farm, headline) => {
  expect(await surveyNginx(farm)).toEqual([false, 11, expect.stringMatching(headline)]);
});

test('a wait slows down for a rate limit, and passes files that were copied a day later', async () => {
  expect(await surveyNginx({ front: 'limit_req zone=all burst=20 nodelay;' }, { wait: '50s' })).toEqual([
    true,
    11,
    'No differences found among 3 servers.',
  ]);
}, 60_000);
