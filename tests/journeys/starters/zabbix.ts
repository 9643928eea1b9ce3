import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { installMariaDb, seedMariaDb, withMariaDb } from './mariadb.js';
import { account, needDebian, phpPasswordHash, runPhp, type Starter } from './site.js';

const tables = '/usr/share/zabbix-server-mysql';

// It names no Zabbix server, so the frontend connects to nothing but its database.
const config = `<?php
$DB = ['TYPE' => 'MYSQL', 'SERVER' => '127.0.0.1', 'PORT' => getenv('DATABASE_PORT'), 'DATABASE' => 'site',
  'USER' => '${account.name}', 'PASSWORD' => '${account.password}', 'DOUBLE_IEEE754' => true];
`;

const changes = (key: string) => `
insert into role (roleid, name, type) values (5, 'Operator', 3);
insert into role_rule (role_ruleid, roleid, type, name, value_int) values
  (101, 5, 0, 'ui.default_access', 1), (102, 5, 0, 'actions.default_access', 1), (103, 5, 0, 'ui.administration.users', 0);
update users set username = '${account.name}', passwd = '${phpPasswordHash()}', roleid = 5 where userid = 1;
-- Every journey comes from one address, and a ban would outlast the journey that earned it.
update config set session_key = md5('${key}'), login_attempts = 32;
-- No other language works without a locale on the machine.
update config set default_lang = 'en_GB';
-- A map of the world would fetch its tiles from elsewhere.
delete from widget where type = 'geomap'`;

/** Zabbix's frontend with the templates that it comes with. The account may do everything but see users. */
export const zabbix: Starter = {
  install() {
    installMariaDb();
    needDebian(tables, 'zabbix-frontend-php', 'zabbix-server-mysql', 'php-cli', 'php-mysql');
  },
  async seed({ root, database, key }) {
    const code = join(root, 'zabbix');
    execFileSync('cp', ['-rLp', '/usr/share/zabbix', code]);
    writeFileSync(join(code, 'conf/zabbix.conf.php'), config);
    const paths = join(code, 'include/classes/core/CConfigFile.php');
    writeFileSync(paths, readFileSync(paths, 'utf8').replace('/etc/zabbix', join(code, 'conf')));
    const dumps = ['schema', 'images', 'data'].map((name) => gunzipSync(readFileSync(join(tables, `${name}.sql.gz`))));
    const charset = 'alter database site character set utf8mb4 collate utf8mb4_bin;';
    await seedMariaDb(database, [charset, ...dumps, changes(key)].join('\n'));
  },
  start: (copy) =>
    withMariaDb(copy.database, (port) => {
      const env = { ...copy.env, DATABASE_PORT: `${port}` };
      return runPhp({ ...copy, env }, join(copy.root, 'zabbix'), 'memory_limit=256M');
    }),
};
