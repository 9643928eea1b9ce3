import { expect, test } from '../support/e2e.js';
import { faults } from '../support/farm-journeys.js';
import { copiedReport, expectLead, expectText, press } from '../support/popup.js';
import { expectSoundPopup } from '../support/surveys.js';
import { watchIcon } from '../support/toolbar.js';

/** What else the popup has to show of some of them. */
const inPopup = {
  async 'one server has its own database'(popup, driver, icon) {
    await expectLead(popup, /^Servers disagree: .* Check every server/);
    await expectText(popup, '#recent li').toMatch(/^web-3 2 of 2 failed/);
    await expectSoundPopup(driver, popup, 'popup-finding');
    expect(await copiedReport(popup)).toMatch(
      /^Servers disagree: [^]*\n {2}404 \S+\/issues\/2: web-3\n[^]*survey '\S+\/issues\/2'\n$/,
    );
    await press(popup, 'Clear');
    await expectText(popup, '#trouble').toMatch(/^Cleared/);
    await icon().toBe('plain');
  },
  async 'each server has its own key for forms'(popup) {
    await expectLead(popup, /^Servers disagree: a form fails (?!.*(?:web-2 failed|Check every server))/);
  },
};

for (const [situation, { play, tag, line, advice }] of Object.entries(faults)) {
  test(`a finding and a mark where ${situation}`, { tag }, async ({ tab, site, driver }) => {
    await tab.visit(site.on('/', { server: 'web-1' }));
    const icon = await watchIcon(tab);
    await play(tab, site);
    await tab.expectTooltip().toContainEqual(expect.stringMatching(`^${line}`));
    await icon().toBe('marked');
    if (advice) await expectLead(await tab.popup(), advice);
    if (situation in inPopup) await inPopup[situation](await tab.popup(), driver, icon);
  });
}
