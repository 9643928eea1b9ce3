import type { JSX } from 'preact';
import browser from 'webextension-polyfill';
import { LinkButton, Paragraphs } from '../ui/controls.js';
import { leadOf } from '../ui/describe-trouble.js';
import { t } from '../ui/t.js';
import { BrowserSection } from './browser/browser-section.js';
import { FarmSection } from './farm/farm-section.js';
import { HeadersSection } from './headers-section.js';
import type { TabModel } from './load-tab.js';
import { ShownTab } from './parts/server-name.js';
import { PathSection, RedirectsSection } from './path-section.js';
import { LogSection } from './requests/log-line.js';
import { RequestsSection } from './requests/requests-section.js';
import { NoNameHelp } from './server/no-name-help.js';
import { PopupHeader } from './server/server-header.js';
import { LeadNotice } from './trouble/lead.js';
import { RecentSection } from './trouble/recent-strip.js';
import { VisitsSection } from './visits-section.js';

/** Each section leaves itself out when it has nothing to say. */
export function Popup({ tab }: { tab: TabModel }): JSX.Element {
  const lead = leadOf(tab);
  // On a site that names no server, a survey is the quickest way to learn something.
  const isNameless = tab.page.noName === 'noHeader' || tab.page.noName === 'onlyHops';
  return (
    <ShownTab.Provider value={tab}>
      <main>
        <PopupHeader tab={tab} />
        <Paragraphs class="notice warn problem" role="alert" texts={tab.problems} />
        <LeadNotice tab={tab} lead={lead} />
        <RecentSection tab={tab} trouble={lead?.trouble} />
        {isNameless && <FarmSection tab={tab} />}
        <NoNameHelp tab={tab} />
        {!isNameless && <FarmSection tab={tab} />}
        <PathSection tab={tab} />
        {/* Beside a request in trouble, the page's id would be taken for that request's. */}
        {!lead?.request && <LogSection tab={tab} />}
        <RedirectsSection tab={tab} />
        <RequestsSection tab={tab} />
        <VisitsSection tab={tab} />
        <BrowserSection tab={tab} />
        <HeadersSection tab={tab} />
      </main>
      <Footer tab={tab} />
    </ShownTab.Provider>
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
      {location.search === '' && !tab.isPrivate && <LinkButton text={t('keepOpen')} onClick={() => void keepOpen()} />}
      <LinkButton text={t('options')} onClick={() => void browser.runtime.openOptionsPage()} />
    </footer>
  );
}
