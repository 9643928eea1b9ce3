import type { JSX } from 'preact';
import { sourceText } from '../../ui/describe-page.js';
import { shortPath, type StandIn } from '../../ui/describe-requests.js';
import { t } from '../../ui/t.js';

/** What goes under a name that came from the page's latest call. */
export function StandInFacts({ standIn, page }: { standIn: StandIn; page: URL | undefined }): JSX.Element {
  const { call, appearance, notes } = standIn;
  const { status = 0 } = call.request;
  const { host } = new URL(call.origin);
  return (
    <>
      <ul class="facts muted">
        {call.server !== appearance.name && (
          <li>
            <bdi>{call.server}</bdi>
          </li>
        )}
        <li>{sourceText({ ...call.namedBy, name: call.server })}</li>
        <li class={status >= 400 ? 'bad' : undefined}>
          <span class="visually-hidden">{t('status')} </span>
          {status}
        </li>
      </ul>
      <p class="tags">
        {notes.map((note) => (
          <span key={note} class="tag">
            {note}
          </span>
        ))}
      </p>
      <p class="muted aside">{t('latestRequestHelp', (host === page?.host ? '' : host) + shortPath(call.request))}</p>
    </>
  );
}
