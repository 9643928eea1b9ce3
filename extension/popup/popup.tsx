import type { JSX } from 'preact';
import { browser } from '../browser-api.js';
import { t } from '../ui/t.js';
import { BrowserSection } from './browser/browser-section.js';
import { FarmSection } from './farm/farm-section.js';
import { TopFinding } from './finding/top-finding.js';
import { HeadersSection } from './headers-section.js';
import type { TabModel } from './model/load-tab.js';
import { PathSection } from './path-section.js';
import { RedirectsSection } from './redirects-section.js';
import { LogSection } from './requests/log-line.js';
import { RequestsSection } from './requests/requests-section.js';
import { NoNameHelp } from './server/no-name-help.js';
import { ServerHeader } from './server/server-header.js';
import { VisitsSection } from './visits-section.js';

/** Each section leaves itself out when it has nothing to say. */
export function Popup({ tab }: { tab: TabModel }): JSX.Element {
  return (
    <>
      <main>
        <ServerHeader tab={tab} />
        {tab.problems.map((problem) => (
          <p key={problem} class="notice warn problem" role="alert">
            {problem}
          </p>
        ))}
        <TopFinding tab={tab} />
        <NoNameHelp tab={tab} />
        <PathSection tab={tab} />
        <LogSection tab={tab} />
        <RedirectsSection tab={tab} />
        <RequestsSection tab={tab} />
        <FarmSection tab={tab} />
        <VisitsSection tab={tab} />
        <BrowserSection tab={tab} />
        <HeadersSection tab={tab} />
      </main>
      <Footer tab={tab} />
    </>
  );
}

function Footer({ tab }: { tab: TabModel }): JSX.Element {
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
