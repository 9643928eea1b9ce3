import type { JSX } from 'preact';
import { t } from '../../ui/t.js';

export function TeamView(): JSX.Element {
  return <h2>{t('teamView')}</h2>;
}
