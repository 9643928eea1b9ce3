import type { JSX } from 'preact';
import { textColourOn } from '../../../src/origin/labels/colours.js';
import type { ServerStyle } from '../../../src/settings/settings.js';
import { t } from '../../ui/t.js';

/** As much of a badge as was chosen. */
export function ServerBadge({ label, colour }: ServerStyle): JSX.Element {
  if ((label ?? colour) === undefined) return <span class="muted">{t('automatic')}</span>;
  return (
    <span class="server-badge">
      <bdi style={colour && { background: colour, color: textColourOn(colour) }}>{label}</bdi>{' '}
      <code class="muted">{colour}</code>
    </span>
  );
}
