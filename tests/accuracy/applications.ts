import { django } from '../journeys/starters/django.js';
import { dokuWiki } from '../journeys/starters/dokuwiki.js';
import { gitea } from '../journeys/starters/gitea.js';
import { phpMyAdmin } from '../journeys/starters/phpmyadmin.js';
import { needDebian, openSite, runPhp, type Starter } from '../journeys/starters/site.js';
import { wordPress } from '../journeys/starters/wordpress.js';
import { startSphinx, startSvelteKit, startVite, startWebpack } from './built-sites.js';

export interface Application {
  start(): Promise<{ port: number; stop(): Promise<void> }>;
  path: string;
  /** The links that lead to lazy routes. */
  links?: string;
  /** The survey's rules were finished before this one was first tried. */
  wasKeptAside?: true;
}

const adminer: Starter = {
  install: () => needDebian('/usr/share/adminer', 'adminer', 'php-sqlite3'),
  seed: () => undefined,
  start: (copy) => runPhp(copy, '/usr/share/adminer'),
};

const oneCopyOf = (starter: Starter) => async () => {
  const site = await openSite(starter);
  return { port: (await site.startCopy()).port, stop: site.stop };
};

export const applications: Record<string, Application> = {
  SvelteKit: { start: startSvelteKit, path: '/', links: 'nav a' },
  Vite: { start: startVite, path: '/', links: 'nav a' },
  webpack: { start: startWebpack, path: '/', links: 'nav a' },
  Sphinx: { start: startSphinx, path: '/' },
  WordPress: { start: oneCopyOf(wordPress), path: '/?p=100' },
  Django: { start: oneCopyOf(django), path: '/admin/login/' },
  DokuWiki: { start: oneCopyOf(dokuWiki), path: '/doku.php' },
  Adminer: { start: oneCopyOf(adminer), path: '/adminer/' },
  Gitea: { start: oneCopyOf(gitea), path: '/user/login', wasKeptAside: true },
  phpMyAdmin: { start: oneCopyOf(phpMyAdmin), path: '/', wasKeptAside: true },
};
