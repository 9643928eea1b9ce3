import { useSignal } from '@preact/signals';
import type { JSX } from 'preact';
import { tryRule } from '../../../src/origin/try-rule.js';
import type { NameRule } from '../../../src/origin/types.js';
import { emptySite, type SiteMemory } from '../../../src/page/site-memory.js';
import { checkIgnoredSite, checkLink, checkRule, checkServer } from '../../../src/settings/check-entry.js';
import { findLookAlikes } from '../../../src/settings/warnings.js';
import { placeholderList } from '../../../src/settings/links.js';
import { sourceOf } from '../../../src/settings/settings-for.js';
import type { SiteLink, SiteRule, SiteServer } from '../../../src/settings/settings.js';
import { siteMatches } from '../../../src/settings/sites.js';
import { groupBy } from '../../../src/text/collections.js';
import { compareNames } from '../../../src/text/words.js';
import { recordKeys } from '../../../src/page/recorder/store.js';
import { readStorage } from '../../storage/stored-records.js';
import { t } from '../../ui/t.js';
import { useLoaded } from '../stored.js';
import { type Editing, EntryForm, SiteField, SourceField, TextField } from './entry-form.js';

export function RuleForm(editing: Editing<SiteRule>): JSX.Element {
  const blank = { site: '', pattern: '', sample: '' };
  const draft = useSignal({ ...blank, ...editing.original, ...sourceOf(editing.original) });
  const { site, from, name, pattern, sample } = draft.value;
  const checked = checkRule({ site, [from]: name, ...filled({ pattern }) }, editing.others);
  const patternProblem = sample !== '' && 'problems' in checked ? checked.problems.get('pattern') : undefined;
  const trial = trialText({ from, name: name.trim(), ...filled({ pattern }) }, sample);

  return (
    <EntryForm editing={editing} draft={draft} checked={checked}>
      <div class="field-columns">
        <SiteField />
        <div class="field-row">
          <SourceField label="readsColumn" />
          <TextField name="name" about={`${from}Name`} path={from} />
        </div>
      </div>
      <div class="field-columns">
        <TextField name="pattern" about="pattern" problem={patternProblem} />
        <TextField name="sample" about="sample" hint={<output>{trial}</output>} />
      </div>
    </EntryForm>
  );
}

function trialText(rule: NameRule, sample: string): JSX.Element | string {
  if (sample.trim() === '') return t('sampleHint');
  if (rule.name === '') return t(`${rule.from}NameNeeded`);
  const trial = tryRule(rule, sample);
  return trial.outcome === 'named' ? <strong>{t('serverLine', trial.name)}</strong> : t(`${trial.outcome}Trial`);
}

export function ServerForm(editing: Editing<SiteServer>): JSX.Element {
  const { original, others, policy } = editing;
  const { route, ...style } = original ?? {};
  const source = sourceOf(route);
  const draft = useSignal({
    ...{ site: '', name: '', alias: '', label: '', colour: '', ...style },
    ...{ from: source.from, routeName: source.name, routeValue: route?.value ?? '' },
  });
  const fill = (fields: Partial<SiteServer>): void => void (draft.value = { ...draft.value, ...fields });
  const { site, name, alias, label, colour, from, routeName, routeValue } = draft.value;
  const routed = (routeName + routeValue).trim() && { route: { [from]: routeName, value: routeValue } };
  const checked = checkServer({ site, name, ...filled({ alias, label, colour }), ...routed }, others, policy);

  // Without the servers that were seen, a name can still be typed.
  const seen = useLoaded('', () => loadSeen([...policy, ...others]))?.value ?? [];
  const known = [...policy, ...others, ...seen];
  const lookAlike = 'entry' in checked ? findLookAlikes([...known, checked.entry]).get(known.length) : undefined;
  const warning = lookAlike && (
    <span class="bad" role="status">
      {lookAlike}
    </span>
  );

  return (
    <EntryForm editing={editing} draft={draft} checked={checked}>
      <div class="field-columns">
        <SiteField />
        <TextField name="name" about="serverName">
          {!original && seen.length > 0 && <SeenServers seen={seen} onPick={fill} />}
        </TextField>
      </div>
      <div class="field-columns">
        <TextField name="alias" about="alias" hint={warning} />
        <div class="field-row">
          <TextField name="label" about="label" />
          <TextField name="colour" about="colour">
            <input
              type="color"
              aria-label={t('pickColour')}
              value={/^#[\da-f]{6}$/i.test(colour) ? colour : '#808080'}
              onInput={({ currentTarget }) => fill({ colour: currentTarget.value })}
            />
          </TextField>
        </div>
      </div>
      <div class="field-columns">
        <div class="field-row">
          <SourceField label="routeField" />
          <TextField name="routeName" about={`${from}Name`} path={`route.${from}`} hint={t(`${from}RouteHint`)} />
        </div>
        <TextField name="routeValue" about="routeValue" path="route.value" />
      </div>
    </EntryForm>
  );
}

function SeenServers({ seen, onPick }: { seen: SiteServer[]; onPick: (server: SiteServer) => void }): JSX.Element {
  function pick({ currentTarget }: { currentTarget: HTMLSelectElement }): void {
    const server = seen[currentTarget.selectedIndex - 1];
    if (server) onPick(server);
  }

  return (
    <select name="seen" aria-label={t('seenServersLabel')} onChange={pick}>
      <option value="">{t('seenServers')}</option>
      {[...groupBy(seen, ({ site }) => site)].map(([site, servers]) => (
        <optgroup label={site}>
          {servers.map(({ name }) => (
            <option value={name}>{name}</option>
          ))}
        </optgroup>
      ))}
    </select>
  );
}

const maxSeenSites = 20;

/** The servers seen in ordinary windows that have no entry yet, those of the latest site first. */
async function loadSeen(listed: SiteServer[]): Promise<SiteServer[]> {
  const prefix = recordKeys.site('ordinary', '');
  return Object.entries(await readStorage(null))
    .filter(([key]) => key.startsWith(prefix))
    .map(([key, memory]) => ({ ...emptySite, ...(memory as Partial<SiteMemory>), site: key.slice(prefix.length) }))
    .sort((a, b) => b.changedAt - a.changedAt)
    .map(({ site, roster }) => {
      const taken = listed.filter((server) => siteMatches(server.site, new URL(`https://${site}`)));
      const names = roster.map(({ name }) => name).filter((name) => !taken.some((server) => server.name === name));
      return names.sort(compareNames).map((name) => ({ site, name }));
    })
    .filter(({ length }) => length > 0)
    .slice(0, maxSeenSites)
    .flat();
}

export function LinkForm(editing: Editing<SiteLink>): JSX.Element {
  const draft = useSignal({ site: '', name: '', url: '', ...editing.original });
  const { site, name, url } = draft.value;
  return (
    <EntryForm editing={editing} draft={draft} checked={checkLink({ site, ...filled({ name }), url }, editing.others)}>
      <div class="field-columns">
        <SiteField />
        <TextField name="name" about="linkName" />
      </div>
      <TextField name="url" about="linkAddress" hint={t('linkAddressHint', placeholderList)} />
    </EntryForm>
  );
}

export function IgnoredSiteForm(editing: Editing<string>): JSX.Element {
  const draft = useSignal({ site: editing.original ?? '' });
  return (
    <EntryForm editing={editing} draft={draft} checked={checkIgnoredSite(draft.value.site, editing.others)}>
      <SiteField />
    </EntryForm>
  );
}

/** Leaves out the optional fields in which nothing is typed. */
function filled(fields: Record<string, string>): Record<string, string> {
  return Object.fromEntries(Object.entries(fields).filter(([, text]) => text.trim() !== ''));
}
