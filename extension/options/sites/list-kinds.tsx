import type { ComponentChildren, JSX } from 'preact';
import { routeText } from '../../../src/affinity/routes.js';
import { textColourOn } from '../../../src/origin/labels/roster.js';
import { linkName } from '../../../src/settings/links.js';
import type { ServerStyle, Settings, SiteLink, SiteRule, SiteServer } from '../../../src/settings/settings.js';
import { type MessageKey, t } from '../../ui/t.js';
import type { Editing } from './entry-form.js';
import { IgnoredSiteForm, LinkForm, RuleForm, ServerForm } from './forms.js';

/** One of the lists in the settings, and how it is shown and edited. */
export interface ListKind<Entry> {
  id: 'rules' | 'servers' | 'links' | 'ignoredSites';
  read: (settings: Settings) => Entry[];
  columns: MessageKey[];
  cells: (entry: Entry) => ComponentChildren[];
  /** Tells one entry's buttons from another's. */
  describe: (entry: Entry) => string;
  Form: (editing: Editing<Entry>) => JSX.Element;
}

const ruleList: ListKind<SiteRule> = {
  id: 'rules',
  read: ({ rules }) => rules,
  columns: ['siteField', 'readsColumn', 'patternColumn'],
  cells: ({ site, header, cookie, pattern }) => [
    site,
    <SourceCell isHeader={header !== undefined} text={header ?? cookie} />,
    pattern === undefined ? <span class="muted">{t('wholeValue')}</span> : <code>{pattern}</code>,
  ],
  describe: ({ site, header, cookie }) => t('entryOnSite', header ?? cookie ?? '', site),
  Form: RuleForm,
};

const serverList: ListKind<SiteServer> = {
  id: 'servers',
  read: ({ servers }) => servers,
  columns: ['siteField', 'serverNameField', 'aliasField', 'badgeColumn', 'routeField'],
  cells: ({ site, name, alias, label, colour, route }) => [
    site,
    <bdi>{name}</bdi>,
    <bdi>{alias}</bdi>,
    <ServerBadge label={label} colour={colour} />,
    route && <SourceCell isHeader={route.header !== undefined} text={routeText(route)} />,
  ],
  describe: ({ site, name }) => t('entryOnSite', name, site),
  Form: ServerForm,
};

const linkList: ListKind<SiteLink> = {
  id: 'links',
  read: ({ links }) => links,
  columns: ['siteField', 'linkNameColumn', 'linkAddressField'],
  cells: (link) => [link.site, <bdi>{linkName(link)}</bdi>, <code>{link.url}</code>],
  describe: (link) => t('entryOnSite', linkName(link), link.site),
  Form: LinkForm,
};

const ignoredSiteList: ListKind<string> = {
  id: 'ignoredSites',
  read: ({ ignoredSites }) => ignoredSites,
  columns: ['siteField'],
  cells: (site) => [site],
  describe: (site) => site,
  Form: IgnoredSiteForm,
};

/** Shows something for each of the lists. */
export function eachList(show: <Entry>(kind: ListKind<Entry>) => ComponentChildren): ComponentChildren[] {
  return [show(ruleList), show(serverList), show(linkList), show(ignoredSiteList)];
}

function SourceCell({ isHeader, text }: { isHeader: boolean; text?: string }): JSX.Element {
  return (
    <>
      <span class="muted">{t(isHeader ? 'fromHeader' : 'fromCookie')}</span> <code>{text}</code>
    </>
  );
}

/** As much of a badge as was chosen. */
function ServerBadge({ label, colour }: ServerStyle): JSX.Element {
  if ((label ?? colour) === undefined) return <span class="muted">{t('automatic')}</span>;
  return (
    <span class="server-badge">
      <bdi style={colour && { background: colour, color: textColourOn(colour) }}>{label}</bdi>{' '}
      <code class="muted">{colour}</code>
    </span>
  );
}

interface TableProps<Entry> {
  kind: ListKind<Entry>;
  policy: Entry[];
  own?: Entry[];
  actions?: (entry: Entry, index: number) => JSX.Element;
}

/** The policy's entries come first, as they do in force. */
export function EntryTable<Entry>({ kind, policy, own = [], actions }: TableProps<Entry>): JSX.Element {
  const row = (entry: Entry, last: JSX.Element | undefined): JSX.Element => (
    <tr>
      {kind.cells(entry).map((cell) => (
        <td>{cell}</td>
      ))}
      <td class="entry-actions">{last}</td>
    </tr>
  );

  return (
    <table class="entries" aria-label={t(`${kind.id}ListTitle`)}>
      <thead>
        <tr>
          {kind.columns.map((column) => (
            <th scope="col">{t(column)}</th>
          ))}
          <th scope="col" class="entry-actions">
            <span class="visually-hidden">{t('actionsColumn')}</span>
          </th>
        </tr>
      </thead>
      <tbody>
        {policy.map((entry) => row(entry, <span class="tag">{t('setByPolicy')}</span>))}
        {own.map((entry, index) => row(entry, actions?.(entry, index)))}
      </tbody>
    </table>
  );
}
