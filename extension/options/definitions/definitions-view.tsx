import type { JSX } from 'preact';
import { t } from '../../ui/t.js';

export function DefinitionsView(): JSX.Element {
  return <h2>{t('definitionsView')}</h2>;
}
