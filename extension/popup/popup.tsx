import type { JSX } from 'preact';
import browser from 'webextension-polyfill';
import { findingsOf } from '../../src/page/findings/findings.js';
import { isCode } from '../../src/page/requests/request-log.js';
import { LinkButton, Paragraphs } from '../ui/controls.js';
import { describeFinding } from '../ui/describe-finding.js';
import { t } from '../ui/t.js';
import { BrowserSection } from './browser-section.js';
import { FarmSection } from './farm/farm-section.js';
import { SurveyButton } from './farm/survey-controls.js';
import { HeadersSection } from './headers-section.js';
import type { TabModel } from './load-tab.js';
import { ShownTab } from './parts/server-name.js';
import { PathSection, RedirectsSection } from './path-section.js';
import { HealthNotice, HealthSection } from './requests/health-section.js';
import { LogSection } from './requests/log-line.js';
import { RequestsSection } from './requests/requests-section.js';
import { NoNameHelp } from './server/no-name-help.js';
import { PopupHeader } from './server/server-header.js';
import { VisitsSection } from './visits-section.js';

/** Each section leaves itself out when it has nothing to say. */
export function Popup({ tab }: { tab: TabModel }): JSX.Element {
  return (
    <ShownTab.Provider value={tab}>
      <main>
        <PopupHeader tab={tab} />
        <Paragraphs class="notice warn problem" role="alert" texts={tab.problems} />
        <TopFinding tab={tab} />
        <HealthNotice tab={tab} />
        <NoNameHelp tab={tab} />
        <PathSection tab={tab} />
        <LogSection tab={tab} />
        <RedirectsSection tab={tab} />
        <HealthSection tab={tab} />
        <RequestsSection tab={tab} />
        <FarmSection tab={tab} />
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

/** The most telling cause of the page's trouble, and nothing when all is well. */
function TopFinding({ tab }: { tab: TabModel }): JSX.Element | null {
  const [finding] = findingsOf(tab);
  if (!finding) return null;
  const request = 'request' in finding ? finding.request : undefined;
  return (
    <div id="finding" class="notice warn problem" role="status">
      <p>{describeFinding(finding).sentence}</p>
      {/* Asking every server for the refused address, as the user, settles which of them accept the session. */}
      {finding.kind === 'lostSession' && finding.url !== undefined && (
        <SurveyButton tab={tab} url={finding.url} signedIn>
          {finding.isGone && <p>{t('signInBeforeSurvey')}</p>}
        </SurveyButton>
      )}
      {request?.url !== undefined && (
        <SurveyButton tab={tab} url={request.url} label={t(isCode(request) ? 'surveyThisFile' : 'surveyThisCall')} />
      )}
    </div>
  );
}
