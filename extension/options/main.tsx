import { render, type JSX } from 'preact';
import { t, type MessageKey } from '../ui/t.js';
import { DefinitionsView } from './definitions/definitions-view.js';
import { SitesView } from './sites/sites-view.js';
import { TeamView } from './team/team-view.js';
import { WorkbenchView } from './workbench/workbench-view.js';

interface View {
  /** Its address: `options.html#sites`. What follows a `?` is the view's own. */
  id: string;
  title: MessageKey;
  Content: () => JSX.Element | null;
}

const views: [View, ...View[]] = [
  { id: 'sites', title: 'sitesView', Content: SitesView },
  { id: 'definitions', title: 'definitionsView', Content: DefinitionsView },
  { id: 'workbench', title: 'workbenchView', Content: WorkbenchView },
  { id: 'team', title: 'teamView', Content: TeamView },
];

function Options(): JSX.Element {
  const current = views.find(({ id }) => location.hash.split('?')[0] === `#${id}`) ?? views[0];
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
      <main>
        <current.Content key={location.hash} />
      </main>
    </>
  );
}

const show = (): void => render(<Options />, document.body);
addEventListener('hashchange', show);
show();
