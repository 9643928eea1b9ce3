import type { JSX } from 'preact';
import { findCandidate, type NameCandidate } from '../../../src/origin/name-candidates.js';
import { mayBePool } from '../../../src/origin/seen-names.js';
import { isReadByRule } from '../../../src/origin/rules.js';
import { changeSettings } from '../../storage/settings-store.js';
import { Button, Problem, useCommand } from '../../ui/controls.js';
import { t } from '../../ui/t.js';
import type { TabModel } from '../load-tab.js';

const maxListed = 4;

/** Offers a header that looks like a server's name. Nothing is named by it until the user agrees. */
export function CandidateOffer({ tab, host, header, values }: { tab: TabModel } & NameCandidate): JSX.Element {
  const [run, problem] = useCommand();
  const list = [...values.slice(0, maxListed), ...(values.length > maxListed ? ['…'] : [])].join(', ');
  return (
    <div class="notice stack offer">
      <div class="line">
        <p class="grow">{t(host === tab.page.address?.host ? 'candidate' : 'candidateOnHost', header, list, host)}</p>
        <Button text={t('useCandidate', header)} class="primary" onClick={() => run(addHeaderRule(host, header))} />
      </div>
      {tab.isPrivate && <p class="muted">{t('ruleIsSaved')}</p>}
      <Problem cause={problem} within="ruleNotSaved" />
    </div>
  );
}

/** What to offer for a page whose response has no sure name: a header of its own host, or else of one that it calls. */
export function candidateFor({ page, requests, settingsOf }: TabModel): NameCandidate | undefined {
  const { address, response } = page;
  if (!address || !response || (response.server && !mayBePool(response.server))) return undefined;
  const hosts = [address, ...(requests?.groups ?? []).filter(({ own }) => own)];
  const candidate = findCandidate(
    settingsOf(address).seenNames,
    hosts.map(({ host }) => host),
  );
  if (!candidate) return undefined;
  const { origin } = hosts.find(({ host }) => host === candidate.host) ?? address;
  const { rules, ignored } = settingsOf(new URL(origin));
  return ignored || isReadByRule(candidate.header, rules) ? undefined : candidate;
}

/** Saves a rule by which a header names a site's servers, ahead of every other rule. */
export function addHeaderRule(site: string, header: string): Promise<unknown> {
  return changeSettings((settings) => ({
    ...settings,
    rules: [{ site, header }, ...settings.rules.filter((rule) => rule.site !== site || rule.header !== header)],
  }));
}
