import type { JSX } from 'preact';
import { sendsHeader } from '../../../src/switching/switches.js';
import { namesServers, type SurveyOrder } from '../../../src/tab-survey/tab-survey.js';
import { repeatableAddress } from '../../../src/tabs/view-page.js';
import { ask } from '../../messages.js';
import type { TabModel } from '../model/load-tab.js';
import { appearanceIn } from '../model/server-appearance.js';
import { Section, useCommand } from '../parts/section.js';
import { ServerName, type NameAndColour } from '../parts/server-name.js';
import { shortAddress } from '../parts/short-address.js';
import { SurveyControls, type SurveyAgain } from './survey-controls.js';
import { SurveyCaveats, SurveyFindings } from './survey-findings.js';
import { SurveyRow, tagOf } from './survey-row.js';
import { OtherApplications, SwitchButton, SwitchStatus, switchTargets, WhyNoSwitch } from './switch-controls.js';

export function FarmSection({ tab }: { tab: TabModel }): JSX.Element | null {
  const [run, problem] = useCommand();
  const { page, survey } = tab;
  const repeatable = repeatableAddress(page);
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
  const again: SurveyAgain = (changes) => survey && start({ url: survey.url, count: survey.requested, ...changes });
  const address = survey && !survey.isOfPage ? new URL(survey.url) : page.address;
  const isDone = survey !== undefined && survey.state !== 'running';

  return (
    <Section title="farm">
      <SurveyControls
        survey={survey}
        isRoot={repeatable.isRoot}
        start={(count) => start({ count })}
        again={again}
        cancel={() => run(ask('cancelSurvey', onSite))}
      />
      <SwitchStatus tab={tab} run={run} />
      {problem !== undefined && (
        <p class="notice bad" role="alert">
          {problem}
        </p>
      )}
      {survey && survey.url !== repeatable.url && (
        <h3 class="clip">{shortAddress(new URL(survey.url), page.address)}</h3>
      )}
      {isDone && <SurveyFindings tab={tab} survey={survey} again={again} />}
      <Servers tab={tab} address={address} run={run} />
      {isDone && <SurveyCaveats tab={tab} survey={survey} />}
      {(!survey || namesServers(survey)) && <WhyNoSwitch tab={tab} address={address} />}
      <OtherApplications tab={tab} run={run} shown={[address]} />
    </Section>
  );
}

interface ServersProps {
  tab: TabModel;
  address: URL;
  run: (command: Promise<unknown>) => void;
}

/** The servers that the survey met at this address, and then those that are known otherwise. */
function Servers({ tab, address, run }: ServersProps): JSX.Element {
  const { survey, page } = tab;
  const surveyed = survey?.servers ?? [];
  const others = switchTargets(tab, address).filter((server) => !surveyed.some(({ name }) => name === server));
  const busiest = Math.max(survey?.unnamed?.count ?? 0, ...surveyed.map(({ count }) => count));

  // As under Requests, a server has the alias of its own host and the colour that the page's site gave it.
  const appearance = (server: string): NameAndColour => ({
    name: appearanceIn(tab, address, server).name,
    colour: appearanceIn(tab, page.address ?? address, server).colour,
  });
  const switchButton = (server: string): JSX.Element => (
    <SwitchButton tab={tab} address={address} run={run} server={server} />
  );

  return (
    <ul class="surveyed">
      {survey?.servers.map((server) => (
        <SurveyRow
          key={server.name}
          appearance={appearance(server.name)}
          tally={server}
          busiest={busiest}
          tag={tagOf(server, survey)}
        >
          {switchButton(server.name)}
        </SurveyRow>
      ))}
      {survey?.unnamed && <SurveyRow appearance={undefined} tally={survey.unnamed} busiest={busiest} />}
      {others.sort().map((server) => (
        <li key={server} class="line spread">
          <ServerName appearance={appearance(server)} />
          {switchButton(server)}
        </li>
      ))}
    </ul>
  );
}
