import type { ComponentChildren, JSX } from 'preact';
import { offerAt } from '../../../src/survey/tab/switch-offers.js';
import type { SurveyedServer, SurveyReport, Tally } from '../../../src/survey/types.js';
import type { Run } from '../../ui/controls.js';
import { type MessageKey, t } from '../../ui/t.js';
import type { TabModel } from '../load-tab.js';
import { Fold } from '../parts/section.js';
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

  const surveyedRow = (server: SurveyedServer): JSX.Element => (
    <SurveyRow
      key={server.name}
      appearance={appearance(server.name)}
      tally={server}
      busiest={busiest}
      tag={survey && tagOf(server, survey)}
    >
      {switchButton(server.name)}
    </SurveyRow>
  );
  const otherRows = others.sort().map((server) => (
    <li key={server} class="line spread">
      <ServerName appearance={appearance(server)} />
      {switchButton(server)}
    </li>
  ));

  const isLong = surveyed.length + others.length > rowsInView;
  const shown = survey && isLong ? standingOut(survey) : surveyed;
  const folded = isLong ? [...surveyed.filter((server) => !shown.includes(server)).map(surveyedRow), ...otherRows] : [];
  const isAllFolded = shown.length === 0;
  return (
    <>
      <ul class="surveyed">
        {shown.map(surveyedRow)}
        {survey?.unnamed && <SurveyRow appearance={undefined} tally={survey.unnamed} busiest={busiest} />}
        {!isLong && otherRows}
      </ul>
      {folded.length > 0 && (
        <Fold
          class="more folded-servers"
          summary={t(isAllFolded ? 'foldedServers' : 'foldedOtherServers', folded.length)}
        >
          <ul class="surveyed">{folded}</ul>
        </Fold>
      )}
    </>
  );
}

/** A longer list would push the verdict off the screen, so only the servers that stand out are left unfolded. */
const rowsInView = 8;
const mostStandingOut = 3;

/** The gravest first. */
function standingOut(survey: SurveyReport): SurveyedServer[] {
  const gravity = (server: SurveyedServer): number => {
    const tag = tagOf(server, survey);
    return server.failures > 0 ? 2 + server.failures : tag === 'tagSlow' ? 1 : tag ? 2 : 0;
  };
  return survey.servers
    .filter((server) => gravity(server) > 0)
    .sort((a, b) => gravity(b) - gravity(a))
    .slice(0, mostStandingOut);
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
  // Of several versions of a page, the rarer may as well be the right one.
  if (survey.groupedBy === 'variant') return undefined;
  if (sessionKnownTo) return sessionKnownTo.includes(name) ? undefined : 'tagNoSession';
  if (lacking) return lacking.includes(name) ? 'tagLacking' : undefined;
  if ([...differences, ...assets].some(({ odd }) => odd.includes(name))) return 'oddOneOut';
  // Beside an odd one out, the others lack its files through no fault of their own.
  if (differences.length === 0 && assets.some((asset) => asset.lacking.includes(name))) return 'tagLacking';
  return slow && 'tagSlow';
}
