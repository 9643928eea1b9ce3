import { waitFor } from '../../scripts/browsers/wait-for.js';
import { expect, test } from '../support/e2e.js';

const notesRestore =
  '<script>onpageshow = (event) => (document.title = event.persisted ? "restored" : "loaded")</script>';

test('Back and Forward name the server of the page out of the back/forward cache', async ({ tab, site }) => {
  await tab.visit(site.on('/a', { server: 'web-01', body: notesRestore }));
  site.on('/a', { server: 'web-09' });
  site.on('/b', { server: 'web-02', body: notesRestore });
  await tab.leave('location.href = "/b"');
  await tab.shows('Server: web-02', '02');

  const title = () => tab.driver.inside.evaluate(async (id) => (await chrome.tabs.get(id)).title, tab.id);
  await tab.leave('history.back()');
  await expect.poll(title).toBe('restored');
  await tab.shows('Server: web-01', '01');
  await tab.leadsToNewDocument(() => tab.driver.inside.evaluate((id) => chrome.tabs.goForward(id), tab.id));
  await expect.poll(title).toBe('restored');
  await tab.shows('Server: web-02', '02');
  expect([site.hits('/a'), site.hits('/b')]).toEqual([1, 1]);
});

test('a page from the HTTP cache names the server that made it, marked', async ({ tab, site }) => {
  const url = site.on('/', { server: 'web-01', headers: { 'Cache-Control': 'max-age=600' } });
  await tab.visit(url);
  await tab.visit(site.on('/other', { server: 'web-02' }));
  await tab.visit(url);
  await tab.shows('Server: web-01 (cached)', '01');
  expect(site.hits('/')).toBe(1);
});

test('a 304 names the server that confirmed the copy', async ({ tab, site }) => {
  const route = ({ headers }) =>
    headers['if-none-match'] ? { server: 'web-02', status: 304 } : { server: 'web-01', headers: { ETag: '"1"' } };
  await tab.visit(site.on('/', route));
  await tab.reload();
  await tab.shows('Server: web-02 (cached)', '02');
});

test('pushState and fragments keep the name', async ({ tab, site }) => {
  await tab.visit(site.on('/', { server: 'web-01' }) + '#top');
  await tab.shows('Server: web-01', '01');
  await tab.page.evaluate('history.pushState(null, "", "/elsewhere"); location.hash = "below"; history.back()');
  await tab.keepsShowing('Server: web-01', '01');
  site.on('/elsewhere', { server: 'web-02' });
  await tab.reload();
  await tab.shows('Server: web-02', '02');
});

test('a page prefetched by a link changes nothing until it is opened', async ({ tab, site }) => {
  site.on('/next', { server: 'web-02', headers: { 'Cache-Control': 'max-age=600' } });
  await tab.visit(site.on('/', { server: 'web-01', body: '<link rel="prefetch" href="/next">' }));
  await waitFor('the prefetch', () => site.hits('/next'));
  await tab.keepsShowing('Server: web-01', '01');
  await tab.leave('location.href = "/next"');
  await tab.shows('Server: web-02 (cached)', '02');
});

for (const kind of ['prefetch', 'prerender']) {
  test(`a speculative ${kind} changes nothing until it is opened @chrome`, async ({ tab, secureSite: site }) => {
    const rules = `<script type="speculationrules">{"${kind}": [{"urls": ["/next"]}]}</script>`;
    site.on('/next', { server: 'web-02', body: '<img src="/rendered">' });
    await tab.page.bringToFront();
    await tab.visit(site.on('/', { server: 'web-01', body: rules }));
    await waitFor(`the ${kind}`, () => site.hits(kind === 'prefetch' ? '/next' : '/rendered'));
    site.on('/next', { server: 'web-09' });
    await tab.keepsShowing('Server: web-01', '01');
    await tab.leave('location.href = "/next"');
    await tab.shows('Server: web-02', '02');
  });
}
