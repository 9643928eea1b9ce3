import { expect, test } from '../support/e2e.js';
import { expectText, expectTexts, press } from '../support/popup.js';
import { startBrowserFarm } from '../support/real-farm/browser-farm.js';
import { expectSoundPopup } from '../support/surveys.js';

test('Compare browsers says who gets which page through a real Varnish, and never fills it @either', async ({
  tab,
  driver,
}) => {
  const farm = await startBrowserFarm();
  try {
    const popup = await tab.popup();
    async function compare(path: string) {
      await tab.visit(farm.url(path, 'browsers.test'));
      await expectText(popup, '#pages li:first-child, footer').toContain('browsers.test');
      await expectText(popup, '.compared').toBe('');
      farm.requests.length = 0;
      await press(popup, 'Compare browsers');
    }
    const verdict = () => expectText(popup, '.compared .notice');

    await compare('/silent');
    await verdict().toMatch(/^Phones get another page\. A shared cache may .*Vary.*wide.*Phones: .*small/);
    await expectText(popup, '.compared').not.toContain('Summer');
    await expectTexts(popup, '.compared li').toContain('iPhone page 2 200');
    await expectSoundPopup(driver, popup, 'popup-browsers');
    expect(new Set(farm.requests.map(({ url }) => url)).size).toBe(farm.requests.length);
    const sentBy = (word) => farm.requests.find(({ headers }) => headers['user-agent'].includes(word)).headers;
    expect([sentBy('Android')['sec-ch-ua-mobile'], sentBy('iPhone')['sec-ch-ua'], sentBy('Firefox').cookie]).toEqual([
      '?1',
      undefined,
      undefined,
    ]);

    await compare('/declared');
    await verdict().toMatch(/^Phones get another page\. (?!A shared cache)/);
    await expectText(popup, '#browser').toContain(
      'The server says that the page varies by User-Agent. It asks for Sec-CH-UA-Model.',
    );
    await compare('/plain');
    await verdict().toBe('Every browser gets the same page.');
    await compare('/bare');
    await verdict().toContain('A cache answered although the query was new.');
    expect(farm.requests.filter(({ headers }) => headers['user-agent'].includes('Mobile'))).toEqual([]);
    await compare('/modern');
    await verdict().toMatch(/^Firefox is turned away with 406\./);
  } finally {
    await farm.stop();
  }
});
