import crawlers from 'crawler-user-agents';
import { expect, test } from 'vitest';
import { builtInProvider } from '../../../../src/capabilities/built-in/built-in-provider.js';
import { agents, request } from '../agents.js';

const capabilities = (agent) => Object.fromEntries(builtInProvider.detect(request(agent)).capabilities);

test('nearly every crawler that the crawler-user-agents package lists is known', () => {
  const samples = crawlers.flatMap(({ instances }) => instances.slice(0, 1));
  expect(samples.length).toBeGreaterThan(1400);
  expect(samples.filter((agent) => capabilities(agent).crawler).length / samples.length).toBeGreaterThan(0.985);
});

test.each([
  [`${agents.chrome} Chrome-Lighthouse`, null],
  [agents.chromeLinux.replace('X11;', 'X11; Rigor;'), null],
  ['python-requests/2.32.3', 'python-requests'],
])('%s is a crawler', (agent, browser) => expect(capabilities(agent)).toMatchObject({ crawler: true, browser }));

const androidView = agents.chromeAndroid.replace('; K)', '; SM-A165F Build/UP1A; wv)');
const iosView = agents.iosApp.replace(' ShopApp/3.1', '');

// Made up and model-labelled.
test.each([
  ...Object.values(agents).filter((agent) => agent !== agents.googlebot),
  agents.chrome.replaceAll(' ', '+'),
  `${androidView} NewsApp/7.1 GooglePlay`,
  `${androidView} shop.example.com/4 (scan | pay)`,
  `${iosView} com.example.Inspector/2.0`,
  `${agents.iphone} DailyNews/12`,
  `${agents.iphone} YandexSearch/25.1 Search-Tools`,
  agents.chromeAndroid.replace('; K', '; Discovery Monitor (2) Build/X'),
  agents.chrome.replace('Chrome/', 'FeedDesk/2.0 Chrome/').replace('Safari', 'Electron/33.0.0 Safari'),
  'Mozilla/4.0 (compatible; MSIE 8.0; Windows NT 6.1; Trident/4.0; .NET CLR 2.0.50727; msn OptimizedIE8;ENUS)',
  'Mozilla/4.0 (compatible; GoogleToolbar 7.5; Windows XP 5.1; MSIE 8.0)',
  'Shop 3.4.1 (iPhone15,2; iOS 18.1; en_US)',
  'NetSurf/3.11 (Linux)',
  'w3m/0.5.3',
])('%s is not a crawler', (agent) => expect(capabilities(agent).crawler).not.toBe(true));
