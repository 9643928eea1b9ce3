import { execFileSync } from 'node:child_process';
import { chmodSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { freePorts, runProgram } from '../../support/real-farm/run-program.js';
import { account, needDebian, runPhp, type Starter } from './site.js';

const dovecotSettings = (root: string, folder: string, port: number) => `
base_dir = ${folder}/run
state_dir = ${folder}/state
log_path = ${folder}/dovecot.log
protocols = imap
listen = 127.0.0.1
ssl = no
disable_plaintext_auth = no
auth_failure_delay = 0
mail_location = maildir:${root}/mail
passdb {
  driver = static
  args = password=${account.password}
}
userdb {
  driver = static
  args = uid=nobody gid=nogroup home=${root}/mail
}
service imap-login {
  service_count = 0
  inet_listener imap {
    port = ${port}
  }
}
`;

/** Roundcube over a mailbox of 300 messages. Each copy has a Dovecot of its own over that mailbox. It needs root. */
export const roundcube: Starter = {
  install: () => needDebian('/usr/share/roundcube', 'roundcube-core', 'roundcube-sqlite3', 'dovecot-imapd', 'php-cli'),
  seed({ root, database }) {
    chmodSync(root, 0o755);
    for (const part of ['cur', 'new', 'tmp']) mkdirSync(join(root, 'mail', part), { recursive: true });
    for (let at = 1; at <= 300; at++) {
      const message = `From: grace@farm.test\nTo: ada@farm.test\nSubject: Letter ${at}\n\nText ${at}\n`;
      writeFileSync(join(root, `mail/cur/${1.7e9 + at}.farm:2,`), message);
    }
    execFileSync('chown', ['-R', 'nobody:nogroup', join(root, 'mail')]);
    const fill = `$db = new PDO('sqlite:${database}/site.sqlite');
      $db->exec(file_get_contents('/usr/share/roundcube/SQL/sqlite.initial.sql'));
      $db->exec("insert into users (username, mail_host) values ('${account.name}', '127.0.0.1')");
      $db->exec("insert into identities (user_id, standard, email) values (1, 1, 'ada@farm.test')");`;
    execFileSync('php', ['-r', fill]);
  },
  async start(copy) {
    const { root, folder, database, uploads, key } = copy;
    const [imapPort] = await freePorts(1);
    chmodSync(folder, 0o755);
    writeFileSync(join(folder, 'dovecot.conf'), dovecotSettings(root, folder, imapPort));
    const dovecot = runProgram('/usr/sbin/dovecot', ['-F', '-c', join(folder, 'dovecot.conf')], imapPort);
    await dovecot.ready();
    const settings = {
      db_dsnw: `sqlite:///${database}/site.sqlite`,
      imap_host: `127.0.0.1:${imapPort}`,
      des_key: key.slice(0, 24),
      session_storage: 'php',
      temp_dir: uploads,
      log_dir: folder,
      create_default_folders: true,
      min_refresh_interval: 10,
      refresh_interval: 10,
      enable_spellcheck: false,
    };
    const lines = Object.entries(settings).map(([name, value]) => `$config['${name}'] = ${JSON.stringify(value)};`);
    const config = `<?php include '/etc/roundcube/defaults.inc.php'; ${lines.join('\n')}`;
    writeFileSync(join(folder, 'defaults.inc.php'), config);
    writeFileSync(join(folder, 'config.inc.php'), config);
    const env = { ...copy.env, ROUNDCUBE_CONFIG_DIR: folder };
    const php = runPhp({ ...copy, env }, '/var/lib/roundcube/public_html');
    return { ready: php.ready, stop: async () => void (await Promise.all([php.stop(), dovecot.stop()])) };
  },
};
