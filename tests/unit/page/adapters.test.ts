import { expect, test } from 'vitest';
import { firstLine } from '../../../extension/ui/describe-requests.js';
import { troubleLines } from '../../../extension/ui/describe-trouble.js';
import { playJourney } from '../../support/journey.js';
import { ExtensionPlayer, FixturePlayer } from '../../support/players.js';
import { SimulatedExtension } from '../../support/simulated-extension.js';
import { times } from '../../support/told.js';

const unusedRoute = { servers: [{ site: 'shop.test', name: 'web-2', route: { header: 'X-Canary', value: 'yes' } }] };

// prettier-ignore
const journeys = [
  ['a healthy page', ['1 /, 2 /api/list call'], ['Server: web-1']],
  ['a page that names no server', ['- /, 2 /api/list call'], ['Server: web-2 (latest request)']],
  ['a call that fails', ['1 /, 2 /api/cart 502 call'], ['Server: web-1', 'Failed request: 502 from web-2, /api/cart']],
  ['a call that hangs', ['1 /, - /api/cart call 4s dropped'], ['Server: web-1', 'Failed request: no answer in 4 s, /api/cart']],
  ['a pinned server that hangs', ['1 / SERVERID=web-1, 1 /a, - /cart call 4s dropped'], ['Server: web-1', 'Failed request: no answer in 4 s, /cart (pinned to web-1)']],
  ['a long hang', ['1 /, - /checkout call 25s dropped'], ['Server: web-1', 'Failed request: no answer in 25 s, /checkout']],
  ['a call that is still waiting', ['1 /, 2 /cart call, - /cart call waiting, wait 15s'], ['Server: web-1', 'Failed request: no answer in 15 s, /cart']],
  ['a long poll', ['1 /', times(2, '2 /updates call 25s'), '- /updates call waiting, wait 20s'], ['Server: web-1']],
  ['a search that the next key replaces', ['1 /, - /find?q=a call 3s dropped, 2 /find?q=ab call beside'], ['Server: web-1']],
  ['a move to a server whose route is not in use', ['1 / SERVERID=web-1, 1 /a, 2 /b SERVERID=web-2'], ['Server: web-2', 'Moved from web-1'], unusedRoute],
  ['two builds', ['1 / X-App-Version:7.2.0, 2 /app.js script X-App-Version:7.1.9'], ['Server: web-1', expect.stringMatching(/^Mixed builds: /)]],
  ['a slow server', ['1 /', times(8, '1 /api/list call', '2 /api/list call 900ms')], ['Server: web-1', expect.stringMatching(/^Slow server: web-2/)]],
  ['a record on one server', [times(3, '1 /a, 2 /a 404'), '1 /a'], ['Server: web-1', expect.stringMatching(/^Servers disagree: /)]],
  ['a clock', [times(3, '2 / ahead:7min, 1 /')], ['Server: web-1', 'Clock: web-2 is 7 min ahead']],
  ['a page that is still waiting', ['1 /, - /next waiting, wait 15s'], ['Server: web-1', 'Failed request: no answer in 15 s, /next']],
  ['a server that refuses the session', ['2 POST /login 302 /orders sid=a, 2 /orders', times(4, '3 /orders 302 /login, 3 /login, 2 /orders')], ['Server: web-2', expect.stringMatching(/^Lost session: /)]],
];

test.each(journeys)('the extension and the fixture say the same of %s', async (_, journey, lines, settings = {}) => {
  const extension = await SimulatedExtension.start(settings);

  await playJourney(new ExtensionPlayer(extension), journey);
  const tooltip = extension.tooltip.filter((line) => !line.startsWith('Browser: '));
  expect(tooltip).toEqual(lines);

  const fixture = new FixturePlayer(settings);
  await playJourney(fixture, journey);
  expect([firstLine(fixture.evidence), ...troubleLines(fixture.evidence)]).toEqual(tooltip);
});

test('two sites under one public suffix share no record, and the popup finds each its own', async () => {
  const extension = await SimulatedExtension.start();
  const player = new ExtensionPlayer(extension);
  await playJourney(player, '1 / SERVERID=web-1', 'https://www.one.co.uk');
  await playJourney(player, '2 / SERVERID=web-2', 'https://www.two.co.uk');
  const keys = Object.keys(extension.world.session).filter((key) => key.startsWith('domain:'));
  expect(keys).toEqual(['domain:ordinary:one.co.uk', 'domain:ordinary:two.co.uk']);

  const { loadTab } = await import('../../../extension/popup/load-tab.js');
  const { page, settingsOf } = await loadTab(extension.tabId);
  expect(settingsOf(page.address).seenNames.ledger).toMatchObject([{ leadsTo: 'web-2' }]);
});
