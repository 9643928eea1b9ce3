import type { JSX } from 'preact';
import { isFailure, type PageRequest, type RequestGroup } from '../../src/requests/request-log.js';
import { groupByHost, type HostRequests } from '../../src/requests/summarise-requests.js';
import { t } from '../ui/t.js';
import type { TabModel } from './model/load-tab.js';
import { appearanceIn, requestServerName } from './model/server-appearance.js';
import { Bar } from './parts/bar.js';
import { AfterPaint, Section } from './parts/section.js';
import { ServerName } from './parts/server-name.js';

export function RequestsSection({ tab }: { tab: TabModel }): JSX.Element | null {
  const { requests, page } = tab;
  const { address } = page;
  if (!requests || !address) return null;

  const hosts = groupByHost(requests, address.host);
  const busiest = Math.max(...requests.groups.map(({ count }) => count));
  // A third party's failures are worth a look without a second click.
  const upFront = hosts.filter(({ own, groups }) => own || groups.some(({ failed, server }) => failed > 0 && server));
  const folded = hosts.filter((host) => !upFront.includes(host));

  const show = ({ host, groups }: HostRequests): JSX.Element => (
    <div key={host}>
      {(hosts.length > 1 || host !== address.host) && <h3 class="clip">{host}</h3>}
      {groups.map((group) => (
        <Group key={group.server} tab={tab} address={address} group={group} busiest={busiest} />
      ))}
    </div>
  );

  return (
    <Section title="requests">
      {upFront.map(show)}
      {folded.length > 0 && (
        <details class="more">
          <summary class="muted">
            {t(
              'thirdParties',
              folded.reduce((sum, { count }) => sum + count, 0),
            )}
          </summary>
          <div class="stack">{folded.map(show)}</div>
        </details>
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

function Group({ tab, address, group, busiest }: GroupProps): JSX.Element {
  const { server, own, count, failed, cached, failures, successes } = group;
  const name = requestServerName(tab, group);
  const colour = server !== undefined && own ? appearanceIn(tab, address, server).colour : undefined;
  const listed = [...failures.toReversed(), ...successes.toReversed()];
  return (
    <details class="row">
      <summary>
        <ServerName appearance={name === undefined ? undefined : { name, colour }} />
        <Bar share={count / busiest} failedShare={failed / busiest} colour={colour} />
        <span class="figure">
          {count}
          {failed > 0 && <strong class="bad"> · {t('failedCount', failed)}</strong>}
        </span>
      </summary>
      <AfterPaint>
        <ol class="inset">
          {listed.map((request) => (
            <Request key={request.id} request={request} />
          ))}
          {count > listed.length && <li class="muted">{t('latestOf', listed.length, count)}</li>}
          {cached > 0 && <li class="muted">{t('cachedCount', cached)}</li>}
        </ol>
      </AfterPaint>
    </details>
  );
}

function Request({ request }: { request: PageRequest }): JSX.Element {
  const { status, error, method, path, type, cached } = request;
  return (
    <li>
      <span class="line">
        <span class={isFailure(request) ? 'figure bad' : 'figure'}>{status ?? '—'}</span>
        <code class="clip grow" title={path}>
          {method === 'GET' ? path : `${method} ${path}`}
        </code>
        {cached && <span class="tag">{t('noteCached')}</span>}
        <span class="figure muted">{type === 'xmlhttprequest' ? 'fetch' : type.replace('sub_', '')}</span>
      </span>
      {error !== undefined && <code class="bad">{error}</code>}
    </li>
  );
}
