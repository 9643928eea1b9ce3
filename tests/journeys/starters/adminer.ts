import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { installMariaDb, seedMariaDb, shopTables, withMariaDb } from './mariadb.js';
import { needDebian, runPhp, type Starter } from './site.js';

const installed = '/usr/share/adminer';

/** Adminer over the database `site`, which has the tables `orders` and `customers`. */
export const adminer: Starter = {
  install() {
    installMariaDb();
    needDebian(installed, 'adminer', 'php-cli', 'php-mysql');
  },
  seed: ({ database }) => seedMariaDb(database, shopTables),
  start: (copy) =>
    withMariaDb(copy.database, (port) => {
      // Debian's entry point turns the check for updates off.
      writeFileSync(join(copy.folder, 'index.php'), "<?php require '/etc/adminer/conf.php';");
      const database = ['mysqli.default_host=127.0.0.1', `mysqli.default_port=${port}`];
      return runPhp(copy, copy.folder, ...database);
    }),
};
