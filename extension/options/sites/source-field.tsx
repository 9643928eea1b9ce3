import type { JSX } from 'preact';
import { t } from '../../ui/t.js';

export type Source = 'header' | 'cookie';

interface Props {
  label: string;
  value: Source;
  onChange: (source: Source) => void;
}

/** The choice between a header and a cookie, which rules and routes both have. */
export function SourceField({ label, value, onChange }: Props): JSX.Element {
  return (
    <label class="field fixed">
      <span>{label}</span>
      <select
        name="from"
        value={value}
        onChange={({ currentTarget }) => onChange(currentTarget.value === 'cookie' ? 'cookie' : 'header')}
      >
        <option value="header">{t('fromHeader')}</option>
        <option value="cookie">{t('fromCookie')}</option>
      </select>
    </label>
  );
}
