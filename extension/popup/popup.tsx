import type { JSX } from 'preact';
import { BrowserSection } from './browser-section.js';
import { FarmSection } from './farm-section.js';
import { Footer } from './footer.js';
import { HeadersSection } from './headers-section.js';
import type { TabModel } from './load-tab.js';
import { NoNameHelp } from './no-name-help.js';
import { PathSection } from './path-section.js';
import { RedirectsSection } from './redirects-section.js';
import { RequestsSection } from './requests-section.js';
import { ServerHeader } from './server-header.js';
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
        <NoNameHelp tab={tab} />
        <PathSection tab={tab} />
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
