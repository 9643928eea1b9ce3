import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { installMariaDb, seedMariaDb, shopTables, withMariaDb } from './mariadb.js';
import { needDebian, runPhp, type Starter } from './site.js';

const config = `<?php
$cfg['blowfish_secret'] = getenv('SITE_KEY');
$cfg['Servers'][1] = ['auth_type' => 'cookie', 'host' => '127.0.0.1', 'port' => getenv('DATABASE_PORT')];
$cfg['VersionCheck'] = false;
$cfg['SendErrorReports'] = 'never';
$cfg['ZeroConf'] = false;
$cfg['PmaNoRelation_DisableWarning'] = true;
$cfg['CodemirrorEnable'] = false;
`;

/** phpMyAdmin over the database `site`, which has the tables `orders` and `customers`. */
export const phpMyAdmin: Starter = {
  install() {
    installMariaDb();
    needDebian('/usr/share/phpmyadmin', 'phpmyadmin', 'php-cli');
  },
  async seed({ root, database }) {
    const code = join(root, 'phpmyadmin');
    execFileSync('cp', ['-rLp', '/usr/share/phpmyadmin', code]);
    writeFileSync(join(code, 'config.inc.php'), config);
    const paths = join(code, 'libraries/vendor_config.php');
    const text = readFileSync(paths, 'utf8');
    writeFileSync(paths, text.replace('/etc/phpmyadmin', code).replace('/var/lib/phpmyadmin', code));
    await seedMariaDb(database, shopTables);
  },
  start: (copy) =>
    withMariaDb(copy.database, (port) => {
      const env = { ...copy.env, DATABASE_PORT: `${port}`, SITE_KEY: copy.key };
      return runPhp({ ...copy, env }, join(copy.root, 'phpmyadmin'));
    }),
};
