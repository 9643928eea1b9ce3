import { render } from 'preact';
import browser from 'webextension-polyfill';
import { messageOf } from '../../src/text/input-error.js';
import { t } from '../ui/t.js';
import { followTab } from './load-tab.js';
import { Popup } from './popup.js';

function showProblem(text: string): void {
  render(
    <main>
      <header>
        <h1 class="nameless">{text}</h1>
      </header>
    </main>,
    document.body,
  );
}

async function chosenTab(): Promise<number> {
  const asked = new URLSearchParams(location.search).get('tab');
  if (asked !== null) return /^\d{1,10}$/.test(asked) ? Number(asked) : -1;
  const [active] = await browser.tabs.query({ active: true, currentWindow: true });
  return active?.id ?? -1;
}

document.body.classList.toggle('own-window', location.search !== '');
followTab(
  await chosenTab(),
  (tab) => (tab ? render(<Popup tab={tab} />, document.body) : showProblem(t('tabGone'))),
  (error) => showProblem(t('popupFailed', messageOf(error))),
);
