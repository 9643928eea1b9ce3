import type { JSX } from 'preact';
import { switchOutcome } from '../../src/switching/switch-outcome.js';
import { repeatableAddress } from '../../src/tabs/repeatable-address.js';
import { ask } from '../messages.js';
import { t } from '../ui/t.js';
import type { TabModel } from './load-tab.js';
import { lookIn } from './look-in.js';
import { Section } from './section.js';
import { ServerName } from './server-name.js';
import { SurveyControls } from './survey-controls.js';
import { SurveyFindings } from './survey-findings.js';
import { SurveyRow } from './survey-row.js';
import { useCommand } from './use-command.js';

export function FarmSection({ tab }: { tab: TabModel }): JSX.Element | null {
  const [run, problem] = useCommand();
  const { page, survey } = tab;
  const { address } = page;
  const repeatable = repeatableAddress(page);
  if (!address || !repeatable) return null;

  const onSite = { tabId: tab.id, origin: address.origin };
  const pinned = tab.siteOf(address).pins.map(({ server }) => server);
  const current = page.answer?.server?.name;
  const surveyed = survey?.servers ?? [];
  const seenWhileBrowsing = pinned.filter(
    (server) => server !== current && !surveyed.some(({ name }) => name === server),
  );
  const busiest = Math.max(survey?.unnamed?.count ?? 0, ...surveyed.map(({ count }) => count));

  const switchButton = (server: string): JSX.Element | false =>
    pinned.includes(server) &&
    server !== current && (
      <button
        type="button"
        class="link"
        aria-label={t('switchTo', lookIn(tab, address, server).name)}
        onClick={() => run(ask('switchServer', { ...onSite, server }))}
      >
        <span class="clip">{t('switchTo', lookIn(tab, address, server).name)}</span>
      </button>
    );

  return (
    <Section title="farm">
      <SurveyControls
        survey={survey}
        isRoot={repeatable.isRoot}
        start={(count) => run(ask('startSurvey', { ...onSite, count }))}
        cancel={() => run(ask('cancelSurvey', onSite))}
      />
      <SwitchStatus tab={tab} address={address} undo={() => run(ask('undoSwitch', onSite))} />
      {problem !== undefined && (
        <p class="notice bad" role="alert">
          {problem}
        </p>
      )}
      <ul class="surveyed">
        {surveyed.map((server) => (
          <SurveyRow
            key={server.name}
            look={lookIn(tab, address, server.name)}
            tally={server}
            busiest={busiest}
            isOdd={survey?.differences.some(({ odd }) => odd.includes(server.name))}
          >
            {switchButton(server.name)}
          </SurveyRow>
        ))}
        {survey?.unnamed && <SurveyRow look={undefined} tally={survey.unnamed} busiest={busiest} />}
        {seenWhileBrowsing.sort().map((server) => (
          <li key={server} class="line spread">
            <ServerName look={lookIn(tab, address, server)} />
            {switchButton(server)}
          </li>
        ))}
      </ul>
      {survey && survey.state !== 'running' && (
        <SurveyFindings survey={survey} nameOf={(server) => lookIn(tab, address, server).name} />
      )}
      {pinned.length === 0 && <WhyNoSwitch tab={tab} />}
    </Section>
  );
}

function SwitchStatus({ tab, address, undo }: { tab: TabModel; address: URL; undo: () => void }): JSX.Element | null {
  if (!tab.switched) return null;
  const outcome = switchOutcome(tab.switched, tab.page);
  const tone = { waiting: '', held: 'good', missed: 'bad', unproven: 'warn' }[outcome];
  const wanted = lookIn(tab, address, tab.switched.server).name;
  return (
    <p class={`notice line ${tone}`}>
      <span class="grow" role="status">
        {t(`${outcome}Switch`, wanted, tab.page.answer?.shownName ?? '')}
      </span>
      <button type="button" onClick={undo}>
        {t('undo')}
      </button>
    </p>
  );
}

function WhyNoSwitch({ tab: { page, survey } }: { tab: TabModel }): JSX.Element | null {
  const inSession = page.answer?.cookies.find(({ server, value }) => server !== undefined && value === undefined);
  if (inSession) return <p class="muted aside">{t('noSwitchSession', inSession.name)}</p>;
  const hasServers = survey !== undefined && survey.state !== 'running' && survey.servers.length > 0;
  return hasServers ? <p class="muted aside">{t('noSwitchCookie')}</p> : null;
}
