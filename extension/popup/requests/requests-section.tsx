import type { JSX } from 'preact';
import { mask } from '../../../src/http/secrets.js';
import { appearanceOf } from '../../../src/origin/labels/roster.js';
import { emptyLog, gravityOfGroup, type RequestGroup } from '../../../src/page/requests/request-log.js';
import { groupByHost, type HostRequests } from '../../../src/page/requests/summarise-requests.js';
import { sumOf } from '../../../src/text/collections.js';
import { t } from '../../ui/t.js';
import { SurveyButton } from '../farm/survey-controls.js';
import type { TabModel } from '../load-tab.js';
import { AfterPaint, Fold, Section } from '../parts/section.js';
import { Bar, ServerName } from '../parts/server-name.js';
import { RequestRow, WaitingRows } from './request-row.js';

/** So few rows are all in view, and go by their share. Among more, only those with a failure are. */
const rowsAtAGlance = 4;

export function RequestsSection({ tab }: { tab: TabModel }): JSX.Element | null {
  const { requests = emptyLog(), waiting, page } = tab;
  const { address } = page;
  if ((!tab.requests && waiting.length === 0) || !address) return null;

  const hosts = groupByHost(requests, address.host);
  const busiest = Math.max(...requests.groups.map(({ count }) => count));
  // A third party's failures are worth a look without a second click.
  const upFront = hosts.filter(
    ({ own, groups }) => own || groups.some(({ failed, server, tried }) => failed > 0 && (server ?? tried)),
  );
  const folded = hosts.filter((host) => !upFront.includes(host));
  const foldedCount = sumOf(folded, ({ count }) => count);

  const show = ({ host, own, groups }: HostRequests): JSX.Element => (
    <div key={host}>
      {(hosts.length > 1 || host !== address.host) && (
        <div class="line host">
          <h3 class="clip grow">{host}</h3>
          {own && host !== address.host && <SurveyButton tab={tab} url={surveyAddressOf(groups)} />}
        </div>
      )}
      <Groups {...{ tab, address, groups, busiest }} />
    </div>
  );

  return (
    <Section title="requests">
      <WaitingRows calls={waiting} page={address} />
      {upFront.map(show)}
      {folded.length > 0 && (
        <Fold summary={t('thirdParties', foldedCount)}>
          <div class="stack">{folded.map(show)}</div>
        </Fold>
      )}
      {requests.others.count > 0 && (
        <p class="muted">{t('otherRequests', requests.others.count, requests.others.failed)}</p>
      )}
    </Section>
  );
}

interface GroupProps {
  tab: TabModel;
  address: URL;
  group: RequestGroup;
  busiest: number;
}

function Groups({ groups, ...rest }: Omit<GroupProps, 'group'> & { groups: RequestGroup[] }): JSX.Element {
  const failing = groups.filter(({ failed }) => failed > 0).sort((a, b) => gravityOfGroup(b) - gravityOfGroup(a));
  const inView = groups.length <= rowsAtAGlance ? groups : failing.slice(0, rowsAtAGlance);
  const folded = [...new Set([...failing, ...groups])].filter((group) => !inView.includes(group));
  const show = (group: RequestGroup): JSX.Element => (
    <Group key={[group.origin, group.server, group.tried].join()} group={group} {...rest} />
  );
  const summary = t(
    inView.length > 0 ? 'otherGroups' : 'allGroups',
    folded.length,
    sumOf(folded, ({ count }) => count),
  );
  return (
    <>
      {inView.map(show)}
      {folded.length > 0 && <Fold summary={summary}>{folded.map(show)}</Fold>}
    </>
  );
}

function Group({ tab, address, group, busiest }: GroupProps): JSX.Element {
  const { origin, tried, server = tried, own, count, failed, cached, failures, successes } = group;
  const appearance =
    server === undefined
      ? undefined
      : appearanceOf(server, tab.siteOf(address).roster, tab.settingsOf(new URL(origin)));
  const colour = own ? appearance?.colour : undefined;
  const listed = [...failures.toReversed(), ...successes.toReversed()];
  return (
    <details class="row">
      <summary>
        <ServerName appearance={appearance && { name: appearance.name, colour }} isInControl />
        <Bar share={count / busiest} failedShare={failed / busiest} colour={colour} />
        <span class="figure">
          {count}
          {failed > 0 && (
            <strong class="bad"> · {t(tried === undefined ? 'failedCount' : 'triedCount', failed)}</strong>
          )}
        </span>
      </summary>
      <AfterPaint>
        <ol class="inset">
          {listed.map((request) => (
            <RequestRow key={request.id} tab={tab} group={group} request={request} />
          ))}
          {count > listed.length && <li class="muted">{t('latestOf', listed.length, count)}</li>}
          {cached > 0 && <li class="muted">{t('cachedCount', cached)}</li>}
        </ol>
      </AfterPaint>
    </details>
  );
}

/** A host's latest GET that worked is safe to repeat, and is likelier than its root to reach the application. */
function surveyAddressOf(groups: RequestGroup[]): string {
  const gets = groups.flatMap(({ origin, successes }) =>
    successes
      .filter(({ method, type }) => method === 'GET' && type !== 'websocket')
      // A path that was cut short or masked leads nowhere.
      .filter(({ path }) => !path.endsWith('…') && !path.includes(mask))
      .map(({ time, path, url = origin + path }) => ({ time, url })),
  );
  return gets.sort((a, b) => a.time - b.time).at(-1)?.url ?? `${groups[0]?.origin ?? ''}/`;
}
