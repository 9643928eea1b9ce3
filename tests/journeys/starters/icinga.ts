import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { installMariaDb, seedMariaDb, withMariaDb } from './mariadb.js';
import { account, needDebian, phpPasswordHash, runPhp, type Starter } from './site.js';

const installed = '/usr/share/icingaweb2';

const people = (hash: string) => `
insert into icingaweb_user (name, active, password_hash) values ('${account.name}', 1, '${hash}');
insert into icingaweb_user (name, active, password_hash) select concat('operator', seq), 1, '${hash}' from seq_1_to_600;
insert into icingaweb_group (name) select concat('team', seq) from seq_1_to_8;
insert into icingaweb_group_membership (group_id, username) select 1 + seq % 8, concat('operator', seq) from seq_1_to_600`;

const settingsFor = (databasePort: number) => ({
  'config.ini': '[global]\nconfig_resource = site\nshow_stacktraces = 0\n[logging]\nlog = php',
  'resources.ini': `[site]\ntype = db\ndb = mysql\nhost = 127.0.0.1\nport = ${databasePort}\ndbname = site
username = ${account.name}\npassword = ${account.password}\ncharset = utf8mb4`,
  'authentication.ini': '[site]\nbackend = db\nresource = site',
  'groups.ini': '[site]\nbackend = db\nresource = site',
  'roles.ini': `[Managers]\nusers = ${account.name}\npermissions = "config/access-control/*,user/*"`,
  [`dashboards/${account.name}/dashboard.ini`]: `[People]\ntitle = People
[People.Users]\ntitle = Users\nurl = "user/list?limit=10"
[People.Groups]\ntitle = Groups\nurl = "group/list?limit=10"`,
});

/** Icinga Web 2 with 600 users in 8 groups, and nothing to monitor. The account may not see the general settings. */
export const icinga: Starter = {
  install() {
    installMariaDb();
    needDebian(installed, 'icingaweb2', 'php-cli', 'php-mysql');
  },
  async seed({ database }) {
    const schema = readFileSync(join(installed, 'schema/mysql.schema.sql'), 'utf8');
    await seedMariaDb(database, `\n${schema}${people(phpPasswordHash())}`);
  },
  start: (copy) =>
    withMariaDb(copy.database, (port) => {
      const { folder } = copy;
      for (const [name, text] of Object.entries(settingsFor(port))) {
        mkdirSync(dirname(join(folder, name)), { recursive: true });
        writeFileSync(join(folder, name), `${text}\n`);
      }
      const env = { ...copy.env, ICINGAWEB_CONFIGDIR: folder, ICINGAWEB_STORAGEDIR: folder };
      // It keeps its compiled styles in the temporary folder.
      return runPhp({ ...copy, env }, join(installed, 'public/index.php'), `sys_temp_dir=${copy.root}`);
    }),
};
