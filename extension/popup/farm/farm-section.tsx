import type { JSX } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { sendsHeader } from '../../../src/affinity/switches.js';
import { shortAddress } from '../../../src/http/addresses.js';
import { repeatableAddress } from '../../../src/page/view-page.js';
import { otherOffers } from '../../../src/survey/tab/switch-offers.js';
import { isOfThisPage, namesServers, type SurveyOrder } from '../../../src/survey/tab/tab-survey.js';
import { ask } from '../../messages.js';
import { Problem, useCommand } from '../../ui/controls.js';
import { t } from '../../ui/t.js';
import type { TabModel } from '../load-tab.js';
import { Section } from '../parts/section.js';
import { GoneServers } from './gone-servers.js';
import { ServerRows } from './server-rows.js';
import { type SurveyAgain, SurveyControls } from './survey-controls.js';
import { SurveyCaveats, SurveyFindings } from './survey-findings.js';
import { placeName, SwitchStatus, WhyNoSwitch } from './switch-controls.js';

export function FarmSection({ tab }: { tab: TabModel }): JSX.Element | null {
  const [run, problem] = useCommand();
  const { page, survey: last } = tab;
  const repeatable = repeatableAddress(page);
  useResultInView(
    '#farm .stack > .findings > .notice',
    last?.state === 'running' ? undefined : last && String(last.takenAt),
  );
  useResultInView('#farm > .stack > .notice', JSON.stringify([problem, tab.switches.map(({ server }) => server)]));
  if (!page.address || !repeatable) {
    // A route's header lasts while the tab is elsewhere, and needs its Undo there too.
    return tab.switches.some(sendsHeader) ? (
      <Section title="farm">
        <SwitchStatus tab={tab} run={run} />
      </Section>
    ) : null;
  }

  const onSite = { tabId: tab.id, origin: page.address.origin };
  const start = (order: SurveyOrder): void => run(ask('startSurvey', { ...onSite, ...order }));
  const again: SurveyAgain = (changes) => last && start({ url: last.url, count: last.count, ...changes });
  const survey = last && (last.state === 'running' || isOfThisPage(last, page)) ? last : undefined;
  const finished = survey?.state === 'running' ? undefined : survey;
  const address = survey && !survey.isOfPage ? new URL(survey.url) : page.address;
  const place = last ? shortAddress(new URL(last.url), page.address) : '';

  return (
    <Section title="farm">
      <SurveyControls
        survey={survey}
        isRoot={repeatable.isRoot}
        hasAffinityCookie={Boolean(page.response?.cookies.length)}
        start={(count) => start({ count })}
        again={again}
        cancel={() => run(ask('cancelSurvey', onSite))}
      />
      <SwitchStatus tab={tab} run={run} />
      <Problem cause={problem} />
      {survey && survey.url !== repeatable.shown && <h3 class="clip">{place}</h3>}
      {finished && <SurveyFindings tab={tab} survey={finished} again={again} />}
      {finished && <GoneServers tab={tab} survey={finished} />}
      <ServerRows tab={tab} survey={survey} address={address} run={run} />
      {finished && <SurveyCaveats tab={tab} survey={finished} />}
      {last && !survey && (
        <details class="more earlier-survey">
          <summary class="muted clip">{t('earlierSurvey', place)}</summary>
          <SurveyFindings tab={tab} survey={last} again={again} />
          <ServerRows tab={tab} survey={last} address={new URL(last.url)} />
          <SurveyCaveats tab={tab} survey={last} />
        </details>
      )}
      {(!last || namesServers(last)) && <WhyNoSwitch tab={tab} address={address} />}
      {/* The site's API host, or a path with a pool of its own. */}
      {otherOffers([address], tab).map((other) => (
        <div key={other.address.href} class="other-application">
          <p class="muted aside clip">{placeName(other.address.host, other.application.path)}</p>
          <ServerRows tab={tab} address={other.address} run={run} />
        </div>
      ))}
    </Section>
  );
}

/**
 * Brings the result of a press into view whenever `key` changes, since a popup is only 600 pixels high. The result also
 * takes the focus, if the pressed button is gone or now out of sight. An undefined `key` is a result still to come.
 */
function useResultInView(selector: string, key: string | undefined): void {
  const shown = useRef(key);
  useEffect(() => {
    const isNew = key !== undefined && key !== shown.current;
    shown.current = key;
    if (!isNew) return;
    const result = document.querySelector<HTMLElement>(selector) ?? document.querySelector<HTMLElement>('#farm button');
    result?.scrollIntoView({ block: 'nearest' });
    const focused = document.activeElement ?? document.body;
    const { top, bottom } = focused.getBoundingClientRect();
    if (!result || (focused !== document.body && top >= 0 && bottom <= innerHeight)) return;
    if (result.tabIndex < 0) result.tabIndex = -1;
    result.focus({ preventScroll: true });
  }, [selector, key]);
}
