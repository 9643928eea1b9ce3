import type { JSX } from 'preact';
import { useEffect, useMemo, useState } from 'preact/hooks';
import browser from 'webextension-polyfill';
import { parsePastedRequest } from '../../../src/capabilities/parse-pasted-request.js';
import type { RequestHeaders } from '../../../src/capabilities/provider.js';
import type { TabHistory } from '../../../src/page/history/facts.js';
import { printable } from '../../../src/text/printable.js';
import { loadTab } from '../../popup/load-tab.js';
import { recordKeys } from '../../../src/page/recorder/store.js';
import { readStorage } from '../../storage/stored-records.js';
import { Problem } from '../../ui/controls.js';
import { isThisBrowser } from '../../ui/real-browser.js';
import { t } from '../../ui/t.js';
import { pageRequestHeaders } from '../../ui/view-browser.js';
import { Row } from '../parts.js';
import { attempt, useLoaded } from '../stored.js';

const labels = { tab: 'benchOfTab', own: 'benchThisBrowser', pasted: 'benchPasted' } as const;
type RequestSource = keyof typeof labels;

interface RequestChooserProps {
  /** The tab whose popup led here. */
  tabId?: number;
  /** The requests that were seen are read again when this changes. */
  visit: number;
  onRequest: (headers: RequestHeaders | undefined) => void;
}

export function RequestChooser({ tabId, visit, onRequest }: RequestChooserProps): JSX.Element {
  const choices: RequestSource[] = tabId === undefined ? ['own', 'pasted'] : ['tab', 'own', 'pasted'];
  const [chosen, setChoice] = useState<RequestSource>();
  const choice = choices.find((one) => one === chosen) ?? choices[0];
  const [text, setText] = useState('');
  const own = useLoaded(String(visit), ownRequest);
  const ofTab = useLoaded(`${visit} ${tabId ?? ''}`, async () => (tabId === undefined ? undefined : tabRequest(tabId)));
  const pasted = useMemo(() => (text.trim() === '' ? undefined : attempt(() => readPaste(text))), [text]);

  const seen = choice === 'pasted' ? undefined : choice === 'tab' ? ofTab : own;
  const headers = choice === 'pasted' ? pasted?.value?.headers : seen?.value?.headers;
  const problem = choice === 'pasted' ? pasted?.problem : seen && !seen.value && (seen.problem ?? t('benchTabGone'));
  useEffect(() => onRequest(headers), [headers]);

  return (
    <Row id="bench-request" label="benchRequest" isGroup>
      <div class="stack bench-request">
        <div role="radiogroup" aria-labelledby="bench-request-label">
          {choices.map((one) => (
            <label key={one}>
              <input type="radio" name="request" value={one} checked={choice === one} onChange={() => setChoice(one)} />
              {t(labels[one])}
            </label>
          ))}
        </div>
        {choice === 'pasted' && (
          <textarea
            rows={4}
            aria-label={t('benchPastePrompt')}
            placeholder={t('benchPastePrompt')}
            spellcheck={false}
            value={text}
            onInput={({ currentTarget }) => setText(currentTarget.value)}
          />
        )}
        {seen?.value && <Seen request={seen.value} />}
        {choice === 'pasted' && headers && headers.get('user-agent') !== text.trim() && <Agent headers={headers} />}
        {choice === 'pasted' && pasted?.value?.warning && (
          <p class="notice warn" role="status">
            {t('benchPasteWarning', pasted.value.warning)}
          </p>
        )}
        <Problem cause={problem || undefined} within="benchNoRequest" />
      </div>
    </Row>
  );
}

function readPaste(text: string): { headers: RequestHeaders; warning?: string } {
  let warning: string | undefined;
  const headers = parsePastedRequest(text, (given) => (warning = given));
  return { headers, warning };
}

function Seen({ request: { headers, host } }: { request: SeenRequest }): JSX.Element {
  return (
    <>
      <Agent headers={headers} />
      {host === undefined ? (
        <p class="muted">{t('benchAgentOnly')}</p>
      ) : (
        <details>
          <summary class="muted">{t('benchHeadersSent', host)}</summary>
          <pre>{[...headers].map(([name, value]) => printable(`${name}: ${value}`)).join('\n')}</pre>
        </details>
      )}
    </>
  );
}

function Agent({ headers }: { headers: RequestHeaders }): JSX.Element {
  const agent = headers.get('user-agent');
  return <p class="notice bench-agent">{agent ? <code>{printable(agent)}</code> : t('benchNoAgent')}</p>;
}

interface SeenRequest {
  headers: RequestHeaders;
  /** Where it went. Absent where no request was seen, and the browser's own agent stands in. */
  host?: string;
}

/** The latest request for a page that an ordinary tab sent with this browser's own agent. */
async function ownRequest(): Promise<SeenRequest> {
  const tabs = await browser.tabs.query({});
  const keys = tabs.flatMap(({ id, incognito }) => (id === undefined || incognito ? [] : recordKeys.history(id)));
  const latest = Object.values(await readStorage(keys))
    .flatMap((history) => (history ?? []) as TabHistory)
    .filter((fact) => fact.kind === 'sent')
    .filter(({ byWorker }) => !byWorker)
    .sort((a, b) => b.time - a.time)
    .map(({ url, headers }) => ({ headers: pageRequestHeaders({ requestHeaders: headers }), host: new URL(url).host }))
    .find(({ headers }) => isThisBrowser(headers));
  return latest ?? { headers: pageRequestHeaders({}) };
}

/** The request that the popup shows for a tab, unless the tab has closed or left the web. */
async function tabRequest(tabId: number): Promise<SeenRequest | undefined> {
  const page = (await loadTab(tabId))?.page;
  if (!page?.address) return undefined;
  return { headers: pageRequestHeaders(page), host: page.requestHeaders && page.address.host };
}
