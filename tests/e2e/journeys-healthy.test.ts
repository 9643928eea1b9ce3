import { expect, test } from '../support/e2e.js';
import { healthyJourneys } from '../support/farm-journeys.js';
import { expectSoon } from '../support/lasting.js';
import { expectCheck, expectLead } from '../support/popup.js';
import { watchIcon } from '../support/toolbar.js';

for (const [situation, { play, tag, failure }] of Object.entries(healthyJourneys)) {
  test(`no finding and no mark where ${situation}`, { tag }, async ({ tab, site }) => {
    await tab.visit(site.on('/', { server: 'web-1' }));
    const icon = await watchIcon(tab);
    await play(tab, site);
    await tab.shows('Server: web-1', '1');
    if (failure) await tab.expectTooltip().toContainEqual(expect.stringMatching(`^Failed request: ${failure}`));
    const lineCount = async () => (await tab.toolbar()).tooltip.split('\n').length;
    await expectSoon(lineCount).not.toBeGreaterThan(failure ? 3 : 2);
    await icon().toBe('plain');

    if (situation !== 'a session expires') return;
    // One refusal cannot be told from a lost session, so it has that clue until a check clears it.
    const popup = await tab.popup();
    await expectLead(popup, 'web-1 turned you away. Your session began on web-2.');
    await expectCheck(popup, 'Every server answers alike');
  });
}
