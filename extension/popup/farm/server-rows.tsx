import type { ComponentChildren, JSX } from 'preact';
import { offerAt } from '../../../src/survey/tab/switch-offers.js';
import type { SurveyedServer, SurveyReport, Tally } from '../../../src/survey/types.js';
import type { Run } from '../../ui/controls.js';
import { type MessageKey, t } from '../../ui/t.js';
import type { TabModel } from '../load-tab.js';
import { appearanceIn, Bar, type NameAndColour, ServerName } from '../parts/server-name.js';
import { tallyText } from './describe-survey.js';
import { SwitchButton } from './switch-controls.js';

interface ServerRowsProps {
  tab: TabModel;
  survey?: SurveyReport;
  address: URL;
  /** Without it, no switch is offered. */
  run?: Run;
}

/** The servers that a survey met at this address, and then the others that the tab can be switched to. */
export function ServerRows({ tab, survey, address, run }: ServerRowsProps): JSX.Element {
  const surveyed = survey?.servers ?? [];
  const targets = run ? offerAt(address, tab).targets : [];
  const others = targets.filter((server) => !surveyed.some(({ name }) => name === server));
  const busiest = Math.max(survey?.unnamed?.count ?? 1, ...surveyed.map(({ count, tried = 0 }) => count + tried));

  // As under Requests, a server has the alias of its own host and the colour that the page's site gave it.
  const appearance = (server: string): NameAndColour => ({
    name: appearanceIn(tab, address, server).name,
    colour: appearanceIn(tab, tab.page.address ?? address, server).colour,
  });
  const switchButton = (server: string): JSX.Element | undefined =>
    run && <SwitchButton tab={tab} address={address} run={run} server={server} />;

  return (
    <ul class="surveyed">
      {survey &&
        inOrder(survey).map((server) => (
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

const rowsInView = 5;

/** By name, unless the list is so long that a sick or odd server could be out of sight. */
function inOrder(survey: SurveyReport): SurveyedServer[] {
  const { servers, state } = survey;
  const gravity = (server: SurveyedServer): number => {
    const tag = tagOf(server, survey);
    return server.failures > 0 ? 2 + server.failures : tag === 'tagSlow' ? 1 : tag ? 2 : 0;
  };
  return servers.length <= rowsInView || state === 'running'
    ? servers
    : servers.toSorted((a, b) => gravity(b) - gravity(a));
}

interface SurveyRowProps {
  appearance: NameAndColour | undefined;
  tally: Tally & Pick<SurveyedServer, 'tried'>;
  busiest: number;
  tag?: MessageKey;
  children?: ComponentChildren;
}

function SurveyRow({ appearance, tally, busiest, tag, children }: SurveyRowProps): JSX.Element {
  const { count, share, failures, tried = 0 } = tally;
  return (
    <li>
      <div class="row-head">
        <ServerName appearance={appearance} />
        <Bar share={(count + tried) / busiest} failedShare={failures / busiest} colour={appearance?.colour} />
        <span class="figure">
          {Math.round(share * 100)}%{failures > 0 && <strong class="bad"> · {t('failedCount', failures)}</strong>}
          {tag && failures === 0 && <span class="tag warn">{t(tag)}</span>}
        </span>
      </div>
      <div class="line tally">
        <span class="muted grow">{tallyText(tally)}</span>
        {children}
      </div>
    </li>
  );
}

/** The one word that says most about a server. Where the verdict has a cause, being in the minority is no fault. */
function tagOf({ name, slow }: SurveyedServer, survey: SurveyReport): MessageKey | undefined {
  const { sessionKnownTo, lacking, differences, assets = [] } = survey;
  if (sessionKnownTo) return sessionKnownTo.includes(name) ? undefined : 'tagNoSession';
  if (lacking) return lacking.includes(name) ? 'tagLacking' : undefined;
  if ([...differences, ...assets].some(({ odd }) => odd.includes(name))) return 'oddOneOut';
  // Beside an odd one out, the others lack its files through no fault of their own.
  if (differences.length === 0 && assets.some((asset) => asset.lacking.includes(name))) return 'tagLacking';
  return slow && 'tagSlow';
}
