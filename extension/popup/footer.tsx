import type { JSX } from 'preact';
import browser from 'webextension-polyfill';
import { t } from '../ui/t.js';
import type { TabModel } from './load-tab.js';

export function Footer({ tab }: { tab: TabModel }): JSX.Element {
  async function keepOpen(): Promise<void> {
    await browser.windows.create({ url: `${location.href}?tab=${tab.id}`, type: 'popup', width: 480, height: 720 });
    close();
  }

  return (
    <footer class="line">
      <span class="clip grow muted">{tab.page.address?.host}</span>
      {location.search === '' && !tab.isPrivate && (
        <button type="button" class="link" onClick={() => void keepOpen()}>
          {t('keepOpen')}
        </button>
      )}
      <button type="button" class="link" onClick={() => void browser.runtime.openOptionsPage()}>
        {t('options')}
      </button>
    </footer>
  );
}
