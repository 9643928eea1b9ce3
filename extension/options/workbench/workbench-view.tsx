import type { JSX } from 'preact';
import { t } from '../../ui/t.js';

export function WorkbenchView(): JSX.Element {
  return <h2>{t('workbenchView')}</h2>;
}
