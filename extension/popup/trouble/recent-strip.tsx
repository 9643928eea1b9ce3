import type { JSX } from 'preact';
import { appearanceOf } from '../../../src/origin/labels/roster.js';
import { type StripRow, stripOf } from '../../../src/page/health/strip.js';
import type { Trouble } from '../../../src/page/health/trouble.js';
import { windowMinutes } from '../../../src/page/health/health-record.js';
import { stripText } from '../../ui/describe-health.js';
import { t } from '../../ui/t.js';
import type { TabModel } from '../load-tab.js';
import { AfterPaint, Fold, Section } from '../parts/section.js';
import { ServerName } from '../parts/server-name.js';

const shownAtOnce = 4;

/** The site's recent requests from left to right, in a row for each server. It is left out while none stands out. */
export function RecentSection({ tab, trouble }: { tab: TabModel; trouble: Trouble | undefined }): JSX.Element | null {
  const { address } = tab.page;
  const rows = stripOf(tab, trouble?.findings ?? []);
  if (!address || rows.length < 2 || !rows.some(({ standsOut }) => standsOut)) return null;
  // One server that is well stays in view, to compare with.
  const count =
    rows.length <= shownAtOnce
      ? rows.length
      : Math.min(rows.filter(({ standsOut }) => standsOut).length + 1, shownAtOnce);

  const show = (row: StripRow): JSX.Element => {
    const { origin, server, ticks, standsOut } = row;
    const { roster } = tab.siteOf(address);
    const appearance = server === undefined ? undefined : appearanceOf(server, roster, tab.settingsOf(new URL(origin)));
    return (
      <li key={[origin, server].join()} class="strip">
        <ServerName appearance={appearance} />{' '}
        <span class="ticks" aria-hidden="true">
          {ticks.map(({ place, kind }) => (
            <span key={place} class={kind} style={{ insetInlineStart: `${place * 100}%` }} />
          ))}
        </span>
        <span class={standsOut ? 'figure bad' : 'figure muted'}>{stripText(row)}</span>
      </li>
    );
  };
  return (
    <Section title="recent">
      <ul aria-label={t('healthScope', windowMinutes)} title={t('healthScope', windowMinutes)}>
        {rows.slice(0, count).map(show)}
      </ul>
      {rows.length > count && (
        <Fold summary={t('otherServers', rows.length - count)}>
          <AfterPaint>
            <ul>{rows.slice(count).map(show)}</ul>
          </AfterPaint>
        </Fold>
      )}
    </Section>
  );
}
