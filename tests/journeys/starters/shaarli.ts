import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { account, type Copy, needDebian, runPhp, type Starter } from './site.js';

const installed = '/usr/share/shaarli';

const bookmarks = `
require '${installed}/autoload.php';
require_once '${installed}/application/Utils.php';
require_once '${installed}/application/bookmark/LinkUtils.php';
require_once '${installed}/application/http/UrlUtils.php';
$all = new Shaarli\\Bookmark\\BookmarkArray();
for ($at = 0; $at < 1500; $at++) {
  $all[$at] = (new Shaarli\\Bookmark\\Bookmark())->setId($at)->setShortUrl(sprintf('b%05d', $at))
    ->setUrl("http://links.farm.test/$at")->setTitle("Article $at")->setDescription('Worth reading.')
    ->setTags(['topic' . $at % 12, 'author' . $at % 400])->setPrivate($at == 0)
    ->setCreated(new DateTime('@' . (1600000000 + $at * 9000)));
}
(new Shaarli\\Bookmark\\BookmarkIO(new Shaarli\\Config\\ConfigManager($argv[1])))->write($all);`;

/** Returns the path of the settings, without the extension, as Shaarli takes it. */
function writeSettings({ folder, database, key }: Copy): string {
  const files = { datastore: 'datastore.php', ban_file: 'bans.php', updates: 'updates.txt', history: 'history.php' };
  const caches = { raintpl_tmp: `${folder}/templates/`, page_cache: `${database}/pages` };
  for (const cache of Object.values(caches)) mkdirSync(cache, { recursive: true });
  const hash = createHash('sha1').update(`${account.password}${account.name}${key}`).digest('hex');
  const settings = {
    resource: {
      ...Object.fromEntries(Object.entries(files).map(([name, file]) => [name, join(database, file)])),
      ...caches,
      data_dir: database,
      log: join(folder, 'log.txt'),
    },
    credentials: { login: account.name, salt: key, hash },
    general: { title: 'Farm', timezone: 'UTC', retrieve_description: false },
    // Every journey comes from one address, and a ban would outlast the journey that earned it.
    security: { ban_after: 1000 },
    updates: { check_updates: false },
    thumbnails: { mode: 'none' },
  };
  writeFileSync(join(folder, 'config.json.php'), `<?php /*\n${JSON.stringify(settings)}\n*/ ?>`);
  return join(folder, 'config');
}

/** Shaarli with 1,500 bookmarks, of which `/shaare/b00000` is private. */
export const shaarli: Starter = {
  install: () => needDebian(installed, 'shaarli', 'php-cli'),
  seed: (copy) => void execFileSync('php', ['-r', bookmarks, writeSettings(copy)]),
  start(copy) {
    const webRoot = join(copy.folder, 'web');
    mkdirSync(webRoot);
    for (const file of readdirSync(installed).filter((it) => it !== 'index.php'))
      symlinkSync(join(installed, file), join(webRoot, file));
    // Debian's build has one fixed place for its settings.
    const index = readFileSync(join(installed, 'index.php'), 'utf8');
    writeFileSync(
      join(webRoot, 'index.php'),
      index.replace('ConfigManager()', `ConfigManager('${writeSettings(copy)}')`),
    );
    // The cookie's domain and the links are made of these, which on a real farm are the same for all.
    const address = join(copy.folder, 'address.php');
    writeFileSync(address, "<?php $_SERVER['SERVER_NAME'] = 'shaarli.farm.test'; $_SERVER['SERVER_PORT'] = 80;");
    return runPhp(copy, webRoot, `auto_prepend_file=${address}`);
  },
};
