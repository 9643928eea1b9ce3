import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import browser from 'webextension-polyfill';
import { originPattern } from '../../../src/http/addresses.js';
import type { Header } from '../../../src/http/headers.js';
import { Button, CopyButton } from '../../ui/controls.js';
import { standInOf } from '../../ui/describe-requests.js';
import { t } from '../../ui/t.js';
import type { TabModel } from '../load-tab.js';
import { candidateFor, CandidateOffer } from './candidate-offer.js';
import { headerSnippets, likelyServer, snippetServers } from './header-snippets.js';

/** Why no server is named, and what to do about it. */
export function NoNameHelp({ tab }: { tab: TabModel }): JSX.Element | null {
  const { noName, response } = tab.page;
  const candidate = candidateFor(tab);
  if (candidate) {
    return (
      <div class="help">
        <CandidateOffer tab={tab} {...candidate} />
      </div>
    );
  }
  // No header would have helped where no server answered.
  if (!noName || (response?.withheld && response.withheld.reason !== 'foreignCookie')) return null;
  // A page that lives on its API has a name to show, and needs no lesson in sending one.
  if (noName !== 'serviceWorker' && standInOf(tab)) return null;
  const remedy = remedyFor(tab);
  return (
    <div class="help stack">
      <p>{t(`${noName}Help`)}</p>
      {(noName === 'noHeader' || noName === 'onlyHops') && <Snippets headers={response?.headers ?? []} />}
      {remedy && (
        <p>
          <Button class="primary" {...remedy} />
        </p>
      )}
    </div>
  );
}

function remedyFor({ id, page: { noName, address } }: TabModel): { text: string; onClick: () => void } | undefined {
  const reload = (bypassCache: boolean) => (): void => void browser.tabs.reload(id, { bypassCache });
  if (noName === 'notSeen' || noName === 'unclear') return { text: t('reload'), onClick: reload(false) };
  if (noName === 'serviceWorker') return { text: t('reloadPastWorker'), onClick: reload(true) };
  if (noName !== 'noAccess' || !address) return undefined;
  const origins = [originPattern(address)];
  return { text: t('allowAccess', address.hostname), onClick: () => void browser.permissions.request({ origins }) };
}

function Snippets({ headers }: { headers: Header[] }): JSX.Element {
  const [chosen, setChosen] = useState<string>();
  const shown = chosen ?? likelyServer(headers) ?? snippetServers[0];
  const snippets = headerSnippets.filter(({ server }) => server === shown);
  return (
    <div class="snippet stack">
      <select aria-label={t('serverSoftware')} value={shown} onChange={(event) => setChosen(event.currentTarget.value)}>
        {snippetServers.map((server) => (
          <option key={server}>{server}</option>
        ))}
      </select>
      {snippets.map(({ isForBalancer, file, text }) => (
        <div key={text}>
          <div class="line">
            <span class="grow">
              <strong>{t(isForBalancer ? 'forBalancer' : 'forServers')}</strong> <span class="muted">{file}</span>
            </span>
            <CopyButton label={t('copy')} text={() => text} />
          </div>
          <pre>{text}</pre>
        </div>
      ))}
    </div>
  );
}
