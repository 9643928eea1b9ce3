import type { JSX } from 'preact';
import { repeatableAddress } from '../../../src/tabs/view-page.js';
import { ask } from '../../messages.js';
import type { TabModel } from '../model/load-tab.js';
import { appearanceIn } from '../model/server-appearance.js';
import { Section, useCommand } from '../parts/section.js';
import { ServerName } from '../parts/server-name.js';
import { SurveyControls } from './survey-controls.js';
import { SurveyFindings, SurveyRow } from './survey-results.js';
import { SwitchButton, SwitchStatus, switchTargets, WhyNoSwitch } from './switch-controls.js';

export function FarmSection({ tab }: { tab: TabModel }): JSX.Element | null {
  const [run, problem] = useCommand();
  const { page, survey } = tab;
  const { address } = page;
  const repeatable = repeatableAddress(page);
  if (!address || !repeatable) return null;

  const onSite = { tabId: tab.id, origin: address.origin };
  const surveyed = survey?.servers ?? [];
  const seenWhileBrowsing = switchTargets(tab, address).filter(
    (server) => !surveyed.some(({ name }) => name === server),
  );
  const busiest = Math.max(survey?.unnamed?.count ?? 0, ...surveyed.map(({ count }) => count));

  const switchButton = (server: string): JSX.Element => (
    <SwitchButton tab={tab} address={address} run={run} server={server} />
  );

  return (
    <Section title="farm">
      <SurveyControls
        survey={survey}
        isRoot={repeatable.isRoot}
        start={(count) => run(ask('startSurvey', { ...onSite, count }))}
        cancel={() => run(ask('cancelSurvey', onSite))}
      />
      <SwitchStatus tab={tab} address={address} run={run} />
      {problem !== undefined && (
        <p class="notice bad" role="alert">
          {problem}
        </p>
      )}
      <ul class="surveyed">
        {surveyed.map((server) => (
          <SurveyRow
            key={server.name}
            appearance={appearanceIn(tab, address, server.name)}
            tally={server}
            busiest={busiest}
            isOdd={survey?.differences.some(({ odd }) => odd.includes(server.name))}
          >
            {switchButton(server.name)}
          </SurveyRow>
        ))}
        {survey?.unnamed && <SurveyRow appearance={undefined} tally={survey.unnamed} busiest={busiest} />}
        {seenWhileBrowsing.sort().map((server) => (
          <li key={server} class="line spread">
            <ServerName appearance={appearanceIn(tab, address, server)} />
            {switchButton(server)}
          </li>
        ))}
      </ul>
      {survey && survey.state !== 'running' && (
        <SurveyFindings survey={survey} nameOf={(server) => appearanceIn(tab, address, server).name} />
      )}
      <WhyNoSwitch tab={tab} address={address} />
    </Section>
  );
}
