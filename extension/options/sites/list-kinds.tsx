import type { SiteRule, SiteServer } from '../../../src/settings/settings.js';
import { t } from '../../ui/t.js';
import { IgnoredSiteForm } from './ignored-site-form.js';
import type { ListKind } from './list-kind.js';
import { RuleForm } from './rule-form.js';
import { ServerBadge } from './server-badge.js';
import { ServerForm } from './server-form.js';

export const ruleList: ListKind<SiteRule> = {
  id: 'rules',
  read: ({ rules }) => rules,
  columns: ['siteField', 'readsColumn', 'patternColumn'],
  cells: ({ site, header, cookie, pattern }) => [
    site,
    <>
      <span class="muted">{t(header === undefined ? 'fromCookie' : 'fromHeader')}</span> <code>{header ?? cookie}</code>
    </>,
    pattern === undefined ? <span class="muted">{t('wholeValue')}</span> : <code>{pattern}</code>,
  ],
  describe: ({ site, header, cookie }) => t('entryOnSite', header ?? cookie ?? '', site),
  Form: RuleForm,
};

export const serverList: ListKind<SiteServer> = {
  id: 'servers',
  read: ({ servers }) => servers,
  columns: ['siteField', 'serverNameField', 'aliasField', 'badgeColumn'],
  cells: ({ site, name, alias, label, colour }) => [
    site,
    <bdi>{name}</bdi>,
    <bdi>{alias}</bdi>,
    <ServerBadge label={label} colour={colour} />,
  ],
  describe: ({ site, name }) => t('entryOnSite', name, site),
  Form: ServerForm,
};

export const ignoredSiteList: ListKind<string> = {
  id: 'ignoredSites',
  read: ({ ignoredSites }) => ignoredSites,
  columns: ['siteField'],
  cells: (site) => [site],
  describe: (site) => site,
  Form: IgnoredSiteForm,
};
