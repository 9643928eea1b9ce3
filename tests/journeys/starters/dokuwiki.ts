import { createHash } from 'node:crypto';
import { cpSync, mkdirSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { account, needDebian, runPhp, type Starter } from './site.js';

const installed = '/usr/share/dokuwiki';
const dataFolders = 'attic cache index locks log media_attic media_meta meta pages/private tmp'.split(' ');

function writeKey(metaFolder: string, key: string): void {
  mkdirSync(metaFolder, { recursive: true });
  for (const file of ['_htcookiesalt', '_htcookiesalt2']) writeFileSync(join(metaFolder, file), key);
}

/** A wiki for members only, at `/doku.php`. The account may not read the namespace `private`. */
export const dokuWiki: Starter = {
  install: () => needDebian(installed, 'dokuwiki', 'php-cli'),
  seed({ database, key }) {
    for (const part of dataFolders) mkdirSync(join(database, part), { recursive: true });
    writeKey(join(database, 'meta'), key);
    const write = (id: string, text: string) => writeFileSync(join(database, `pages/${id}.txt`), text);
    write('start', '====== The farm ======\nSee [[topic1]] and [[ledger]].');
    write('private/pay', '====== Pay ======');
    for (let at = 0; at < 20; at++) write(`topic${at}`, `====== Topic ${at} ======\nSee [[topic${(at + 1) % 20}]].`);
    const rows = Array.from({ length: 400 }, (_, at) => `| ${at} | **Order** //${at}// | [[topic${at % 20}]] |`);
    write('ledger', `~~NOCACHE~~\n====== Ledger ======\n${rows.join('\n')}`);
  },
  start(copy) {
    const { folder, database, uploads, key, hasOwnKey } = copy;
    const conf = join(folder, 'conf');
    cpSync('/etc/dokuwiki', conf, { recursive: true, dereference: true, preserveTimestamps: true });
    const password = createHash('md5').update(account.password).digest('hex');
    writeFileSync(join(conf, 'users.auth.php'), `${account.name}:${password}:Ada:ada@farm.test:user\n`);
    writeFileSync(join(conf, 'acl.auth.php'), '* @ALL 0\n* @user 16\nprivate:* @user 0\n');
    // The key is kept among the pages' metadata, so a copy has another when that folder is not shared.
    const metadir = join(hasOwnKey ? folder : database, 'meta');
    if (hasOwnKey) writeKey(metadir, key);
    const settings = { title: 'Farm', savedir: database, mediadir: uploads, metadir, useacl: 1, updatecheck: 0 };
    const lines = Object.entries(settings).map(([name, value]) => `$conf['${name}'] = ${JSON.stringify(value)};`);
    writeFileSync(join(conf, 'local.php'), `<?php ${lines.join('\n')}`);
    // This time is hashed into the addresses of scripts and styles.
    utimesSync(join(conf, 'local.php'), 1.7e9, 1.7e9);
    const paths = join(folder, 'paths.php');
    // The port is part of a cookie's name, and on a real farm it is the same for all.
    writeFileSync(paths, `<?php define('DOKU_MAIN_CONF', '${conf}/'); $_SERVER['SERVER_PORT'] = 80;`);
    return runPhp(copy, installed, `auto_prepend_file=${paths}`);
  },
};
