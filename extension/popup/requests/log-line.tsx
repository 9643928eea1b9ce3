import type { JSX } from 'preact';
import { barePath } from '../../../src/http/addresses.js';
import { copyTime } from '../../../src/http/caching.js';
import { idInLogs, readRequestId, type RequestId } from '../../../src/http/request-id.js';
import { isLive } from '../../../src/page/view-response.js';
import { type FilledLink, fillLinks } from '../../../src/settings/links.js';
import { CopyButton } from '../../ui/controls.js';
import { durationText } from '../../ui/describe-requests.js';
import { t } from '../../ui/t.js';
import type { TabModel } from '../load-tab.js';
import { Section } from '../parts/section.js';
import './requests.css';

/** What finds one request in the logs. */
export interface Logged {
  origin: string;
  path: string;
  /** As the server gives it. */
  server?: string;
  status?: number;
  time: number;
  requestId?: RequestId;
  /** A cache answered, so no server logged anything at `time`. */
  cached?: boolean;
  /** When the cached copy was made, where its headers tell. */
  madeAt?: number;
}

/** The page's own line, where there is an id to copy or a link to follow. */
export function LogSection({ tab }: { tab: TabModel }): JSX.Element | null {
  const { response } = tab.page;
  if (!response) return null;
  const { url, server, status, time, headers, fromCache } = response;
  const address = new URL(url);
  const { origin } = address;
  const path = barePath(address.pathname);
  const requestId = readRequestId(headers);
  const cached = !isLive(response);
  const madeAt = cached ? copyTime(headers, time, fromCache) : undefined;
  const logged = { origin, path, server: server?.name, status, time, requestId, cached, madeAt };
  if (!requestId && linksFor(tab, logged).length === 0) return null;
  return (
    <Section title="log">
      <LogLine tab={tab} logged={logged} />
      {requestId && cached && <p class="muted aside">{t('idOfStoredCopy')}</p>}
    </Section>
  );
}

export function LogLine({ tab, logged }: { tab: TabModel; logged: Logged }): JSX.Element {
  const { requestId, madeAt } = logged;
  const time = new Date(madeAt ?? logged.time);
  return (
    <div class="log-line">
      <time class="figure muted" dateTime={time.toISOString()} title={time.toISOString()}>
        {time.toTimeString().slice(0, 'hh:mm:ss'.length)}
      </time>
      {madeAt !== undefined && (
        <span class="tag">{t('copyAge', durationText(Math.max(1000, Date.now() - madeAt)))}</span>
      )}
      {requestId && (
        <>
          <code class="clip" title={`${requestId.source}: ${requestId.value}`}>
            {requestId.value}
          </code>
          <CopyButton label={t('copyId')} text={() => requestId.value} />
        </>
      )}
      {linksFor(tab, logged).map(({ name, url }) => (
        <a key={url} class="clip" href={url} target="_blank" rel="noreferrer">
          {name}
        </a>
      ))}
    </div>
  );
}

/** The links of the request's host and, if that belongs to the page's site, of the page's. */
function linksFor(tab: TabModel, { origin, requestId, time, cached, madeAt, ...rest }: Logged): FilledLink[] {
  const address = new URL(origin);
  const isOwn = tab.requests?.groups.some((group) => group.own && group.origin === origin);
  const sites = isOwn && tab.page.address ? [address, tab.page.address] : [address];
  return fillLinks(
    sites.flatMap((site) => tab.settingsOf(site).links),
    { ...rest, host: address.host, requestId: requestId && idInLogs(requestId), time: cached ? madeAt : time },
  );
}
