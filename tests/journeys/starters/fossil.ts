import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { runProgram } from '../../support/real-farm/run-program.js';
import { account, needDebian, type Site, type Starter } from './site.js';

const repositoryIn = (database: string) => join(database, 'site.fossil');
/** Fossil keeps settings in the home folder, and wants to know who runs it. */
const environmentIn = (folder: string) => ({ FOSSIL_HOME: folder, USER: 'admin' });

const runIn =
  (folder: string) =>
  (args: string[], input = '') =>
    void execFileSync('fossil', args, { input, env: { ...process.env, ...environmentIn(folder) } });

/** A history of 1,500 check-ins, in the format of `git fast-export`. */
function history(): string {
  const data = (text: string) => `data ${text.length}\n${text}\n`;
  const checkIn = (at: number) =>
    `blob\nmark :${2 * at + 1}\n${data(`Revision ${at}\n`)}` +
    `commit refs/heads/trunk\nmark :${2 * at + 2}\ncommitter Ada <ada@farm.test> ${1.6e9 + at * 40_000} +0000\n` +
    `${data(`Change ${at}`)}${at > 0 ? `from :${2 * at}\n` : ''}M 100644 :${2 * at + 1} part${at % 12}.txt\n\n`;
  return Array.from({ length: 1500 }, (_, at) => checkIn(at)).join('');
}

/** A private project with a wiki, tickets, a forum and a chat. The account may not administer it. */
export const fossil: Starter = {
  install: () => needDebian('/usr/bin/fossil', 'fossil'),
  seed({ database, folder }) {
    const [run, repository] = [runIn(folder), repositoryIn(database)];
    run(['import', '--git', '--admin-user', 'admin', repository], history());
    run(['user', 'new', account.name, 'ada@farm.test', account.password, '-R', repository]);
    for (let at = 0; at < 8; at++) run(['wiki', 'create', `Topic${at}`, '-R', repository], `About topic ${at}.`);
    const settings = `
      update user set cap = iif(login = '${account.name}', 'bcfhijklmnoqrtwC234', '') where login != 'admin';
      replace into config (name, value, mtime) values ('project-name', 'Farm', now()),
        ('index-page', '/timeline', now()), ('chat-poll-timeout', 5, now()), ('backoffice-disable', 1, now());
      pragma journal_mode = wal;`;
    run(['sql', '-R', repository], settings);
  },
  start({ port, database, folder, env }) {
    const args = ['server', '--nojail', '--port', `127.0.0.1:${port}`, repositoryIn(database)];
    return runProgram('fossil', args, port, { env: { ...env, ...environmentIn(folder) } });
  },
};

export function expireLogins({ root, shared }: Site): void {
  runIn(root)(['sql', '-R', repositoryIn(shared.database)], "update user set cexpire = julianday('now') - 1;");
}
