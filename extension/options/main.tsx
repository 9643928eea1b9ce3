import { render, type JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { t, type MessageKey } from '../ui/t.js';
import { DefinitionsView } from './definitions/definitions-view.js';
import { latestOutcome, startAction } from './outcome-notice.js';
import { SitesView } from './sites/sites-view.js';
import { TeamView } from './team/team-view.js';
import { WorkbenchView } from './workbench/workbench-view.js';

interface View {
  /** Its address: `options.html#sites`. What follows a `?` is the view's own. */
  id: string;
  title: MessageKey;
  /** `visit` goes up each time that a view is shown. */
  Content: (props: { visit: number }) => JSX.Element | null;
}

const views: [View, ...View[]] = [
  { id: 'sites', title: 'sitesView', Content: SitesView },
  { id: 'definitions', title: 'definitionsView', Content: DefinitionsView },
  { id: 'workbench', title: 'workbenchView', Content: WorkbenchView },
  { id: 'team', title: 'teamView', Content: TeamView },
];

/** Each view is drawn in an element of its own, which is kept while another shows, and with it what was typed there. */
const panes = new Map<View, HTMLElement>();

function Options({ visit }: { visit: number }): JSX.Element {
  const main = useRef<HTMLElement>(null);
  const current = views.find(({ id }) => location.hash.split('?')[0] === `#${id}`) ?? views[0];
  useLayoutEffect(() => {
    const pane = panes.get(current) ?? document.createElement('div');
    panes.set(current, pane);
    main.current?.replaceChildren(pane);
    render(<current.Content visit={visit} />, pane);
  }, [visit]);

  return (
    <>
      <header>
        <img src="/icons/128.png" width="32" height="32" alt="" />
        <h1>{t('extensionName')}</h1>
        <nav>
          {views.map(({ id, title }) => (
            <a key={id} href={`#${id}`} aria-current={id === current.id ? 'page' : undefined}>
              {t(title)}
            </a>
          ))}
        </nav>
      </header>
      <main ref={main} />
    </>
  );
}

let visits = 0;

function show(): void {
  // What can be undone outlasts its view, so that the user can look at the result elsewhere first.
  if (!latestOutcome.value?.undo) startAction();
  render(<Options visit={++visits} />, document.body);
}

addEventListener('hashchange', show);
show();
