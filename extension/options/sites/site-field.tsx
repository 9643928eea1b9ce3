import type { JSX } from 'preact';
import { checkIgnoredSite } from '../../../src/settings/check-entry.js';
import { splitSite } from '../../../src/settings/sites.js';
import { t } from '../../ui/t.js';
import { TextField, type FieldProps } from './text-field.js';

export function SiteField(props: FieldProps): JSX.Element {
  return <TextField {...props} name="site" label={t('siteField')} hint={coverage(props.value)} />;
}

function coverage(typed: string): string {
  const checked = checkIgnoredSite(typed, []);
  if ('problems' in checked) return t('siteHint');
  const { host, port } = splitSite(checked.entry);
  return port === undefined ? t('coversAnyPort', hostsOf(host)) : t('coversPort', hostsOf(host), port);
}

function hostsOf(host: string): string {
  if (host === '*') return t('everySite');
  if (host.startsWith('*.')) return t('hostAndSubdomains', host.slice(2));
  const hasNoTwin = /^www\.|^[\d.]+$|^[^.]+$/.test(host);
  return hasNoTwin ? host : t('hostAndWww', host);
}
