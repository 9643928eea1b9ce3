import type { JSX } from 'preact';
import { t } from '../../ui/t.js';

export function SitesView(): JSX.Element {
  return <h2>{t('sitesView')}</h2>;
}
