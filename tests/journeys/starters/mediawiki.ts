import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { account, type Copy, needDebian, runPhp, type Site, type Starter } from './site.js';

const installed = '/usr/share/mediawiki';
const offline = ['allow_url_fopen=0', 'disable_functions=curl_exec,curl_multi_exec,fsockopen,mail'];

/** These follow the settings that the installer writes. */
const settings = `
$wgSecretKey = getenv('SITE_KEY');
$wgObjectCaches['sessions'] = $wgObjectCaches[CACHE_DB];
$wgObjectCaches['sessions']['server']['dbDirectory'] = getenv('SESSIONS');
$wgSessionCacheType = 'sessions';
$wgEnableUploads = true;
$wgUploadDirectory = getenv('UPLOADS');
$wgUploadPath = '/img_auth.php';
$wgUseImageMagick = false;
$wgGroupPermissions['*'] = ['read' => false, 'edit' => false, 'createaccount' => false] + $wgGroupPermissions['*'];
$wgGroupPermissions['user']['delete'] = true;
$wgPingback = $wgEnableEmail = $wgUseInstantCommons = false;
$wgCacheDirectory = __DIR__ . '/cache';
$wgLocalisationCacheConf['store'] = 'array';
$wgDBerrorLog = false;
$wgDebugLogGroups = [];
`;

const envOf = ({ env, root, database, uploads, sessions, key }: Copy) => ({
  ...env,
  MW_CONFIG_FILE: join(root, 'LocalSettings.php'),
  DATABASE: database,
  UPLOADS: uploads,
  SESSIONS: sessions,
  SITE_KEY: key,
});

const sessionsFile = (sessions: string) => join(sessions, 'wikicache.sqlite');

/** MediaWiki does not make the file of its sessions again, so it is emptied and not removed. */
export function expireSessions({ shared }: Site): void {
  const code = `(new PDO('sqlite:' . $argv[1]))->exec('delete from objectcache');`;
  execFileSync('php', ['-r', code, sessionsFile(shared.sessions)]);
}

/** A wiki for members only, with the pages `Topic0` to `Topic19`. The account may delete, but is no administrator. */
export const mediaWiki: Starter = {
  install: () => needDebian(installed, 'mediawiki', 'php-cli', 'php-sqlite3', 'php-gd'),
  seed(copy) {
    const { root, folder, database, sessions } = copy;
    const env = envOf(copy);
    const run = (script: string, ...args: string[]) =>
      execFileSync('php', [...offline.map((it) => `-d${it}`), `${installed}/maintenance/${script}.php`, ...args], {
        env,
      });
    const options = { dbtype: 'sqlite', dbpath: database, confpath: root, skins: 'Vector', pass: account.password };
    const flags = Object.entries(options).map(([name, value]) => `--${name}=${value}`);
    run('install', ...flags, '--server=http://mediawiki.farm.test', '--scriptpath=', 'Farm', 'Owner');
    const written = readFileSync(env.MW_CONFIG_FILE, 'utf8');
    writeFileSync(env.MW_CONFIG_FILE, written.replace(`"${database}"`, "getenv('DATABASE')") + settings);
    writeFileSync(sessionsFile(sessions), '');
    run('createAndPromote', account.name, account.password);
    mkdirSync(join(folder, 'pages'));
    const pages = Array.from({ length: 20 }, (_, at) => join(folder, `pages/Topic${at}.txt`));
    pages.forEach((file, at) => writeFileSync(file, `See [[Topic${(at + 1) % 20}]].`));
    run('importTextFiles', '--rc', '--user=Owner', ...pages);
    run('runJobs');
  },
  start: (copy) => runPhp({ ...copy, env: envOf(copy) }, installed, ...offline),
};
