import type { JSX } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';
import { builtInProvider } from '../../../src/capabilities/built-in/built-in-provider.js';
import type { RequestHeaders } from '../../../src/capabilities/provider.js';
import { type Assignment, toAssignment } from '../../../src/capabilities/sets/catalogue.js';
import { printable } from '../../../src/text/printable.js';
import { loadSetProvider } from '../../storage/read-sets.js';
import { Problem } from '../../ui/controls.js';
import { readWorkbenchHash, workbenchHash } from '../../ui/open-options.js';
import { t } from '../../ui/t.js';
import { Region, Row } from '../parts.js';
import { storedSets, useLoaded } from '../stored.js';
import { Findings } from './findings.js';
import { RequestChooser } from './request-chooser.js';
import './workbench.css';

export function WorkbenchView({ visit }: { visit: number }): JSX.Element {
  const [{ setId = '', tabId }, setAddress] = useState(() => readWorkbenchHash(location.hash));
  useLayoutEffect(() => {
    // A set's link chooses that set. The view's own link returns to what was chosen.
    if (location.hash.includes('?')) setAddress(readWorkbenchHash(location.hash));
    else history.replaceState(null, '', workbenchHash(setId, tabId));
  }, [visit]);
  const [headers, setHeaders] = useState<RequestHeaders>();
  const catalogue = storedSets.current.value;
  const chosen = catalogue?.sets.find(({ id }) => id === setId);
  const isMissing = catalogue !== undefined && setId !== '' && !chosen;

  function choose({ currentTarget: { value } }: { currentTarget: HTMLSelectElement }): void {
    history.replaceState(null, '', workbenchHash(value, tabId));
    setAddress({ setId: value, tabId });
  }

  const addFiles = catalogue?.sets.length === 0 && <a href="#definitions">{t('benchAddFiles')}</a>;
  return (
    <div class="workbench">
      <Region id="bench" title="workbenchView" help={[t('benchIntroduction'), ' ', addFiles]}>
        <Row id="bench-set" label="benchDefinitions">
          <select id="bench-set" value={setId} onChange={choose}>
            <option value="">{t('benchBuiltIn')}</option>
            {catalogue?.sets.map(({ id, name }) => (
              <option key={id} value={id}>
                {printable(name)}
              </option>
            ))}
          </select>
        </Row>
        <RequestChooser visit={visit} tabId={tabId} onRequest={setHeaders} />
        {isMissing && <Problem cause={catalogue.problem ?? t('benchSetGone')} />}
      </Region>
      {setId === '' && headers && <Findings provider={builtInProvider} headers={headers} />}
      {chosen && <OfSet set={toAssignment(chosen)} headers={headers} />}
    </div>
  );
}

function OfSet({ set, headers }: { set: Assignment; headers?: RequestHeaders }): JSX.Element | undefined {
  const loaded = useLoaded(set.stamp, () => loadSetProvider(set));
  if (loaded?.value) return headers && <Findings provider={loaded.value} headers={headers} />;
  return (
    <section>
      {loaded ? (
        <Problem cause={printable(t('setNotLoaded', set.name, loaded.problem))} />
      ) : (
        <p class="muted">{t('setReading')}</p>
      )}
    </section>
  );
}
