import { execFileSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { freePorts, runProgram } from '../../support/real-farm/run-program.js';
import { account, condaFolder, type Copy, needConda, type Starter } from './site.js';

const program = join(condaFolder('gitea'), 'bin/gitea');

const settingsOf = ({ port, folder, database, uploads, sessions, key }: Copy) => `
RUN_USER = ${userInfo().username}
I_AM_BEING_UNSAFE_RUNNING_AS_ROOT = true
WORK_PATH = ${folder}
[server]
HTTP_ADDR = 127.0.0.1
HTTP_PORT = ${port}
ROOT_URL = http://gitea.farm.test/
DISABLE_SSH = true
OFFLINE_MODE = true
GRACEFUL_HAMMER_TIME = 1s
[database]
DB_TYPE = sqlite3
PATH = ${database}/gitea.db
SQLITE_TIMEOUT = 20000
[repository]
ROOT = ${database}/repositories
[attachment]
PATH = ${uploads}
[session]
PROVIDER = file
PROVIDER_CONFIG = ${sessions}
[security]
INSTALL_LOCK = true
SECRET_KEY = ${key}
[oauth2]
ENABLED = false
JWT_SECRET = ${Buffer.from(key).toString('base64url')}
[service]
REQUIRE_SIGNIN_VIEW = true
[indexer]
ISSUE_INDEXER_TYPE = db
[queue]
TYPE = channel
[actions]
ENABLED = false
[cron.update_checker]
ENABLED = false
[ui.notification]
EVENT_SOURCE_UPDATE_TIME = -1
MIN_TIMEOUT = 4s
TIMEOUT_STEP = 1s
[log]
LEVEL = Error
`;

function configure(copy: Copy): string[] {
  mkdirSync(copy.folder, { recursive: true });
  writeFileSync(join(copy.folder, 'app.ini'), settingsOf(copy));
  return ['--config', join(copy.folder, 'app.ini')];
}

const start = (copy: Copy) => runProgram(program, ['web', ...configure(copy)], copy.port, { env: copy.env });

/**
 * Gitea for members only, with the repository `/ada/engine` and its issues 1 to 12.
 * No copy has the picture of the account, so that is a 404 on every one.
 */
export const gitea: Starter = {
  install: () => needConda('gitea'),
  async seed(seed) {
    const [port] = await freePorts(1);
    const copy = { ...seed, port };
    const { name, password } = account;
    const user = `--username ${name} --password ${password} --email ada@farm.test --must-change-password=false`;
    for (const command of ['migrate', `admin user create ${user}`]) {
      execFileSync(program, [...command.split(' '), ...configure(copy)]);
    }
    const server = start(copy);
    await server.ready();
    async function post(path: string, body: object) {
      const response = await fetch(`http://127.0.0.1:${port}/api/v1/${path}`, {
        method: 'POST',
        headers: { authorization: `Basic ${btoa(`${name}:${password}`)}`, 'content-type': 'application/json' },
        body: JSON.stringify(body),
      });
      if (!response.ok) throw new Error(`${path}: ${await response.text()}`);
    }
    await post('user/repos', { name: 'engine', auto_init: true, readme: 'Default' });
    const code = Array.from({ length: 500 }, (_, at) => `def step_${at}(x): return x * ${at} + 1\n`).join('');
    await post('repos/ada/engine/contents/table.py', { content: btoa(code) });
    for (let at = 1; at <= 12; at++) await post('repos/ada/engine/issues', { title: `Task ${at}` });
    await server.stop();
  },
  start,
};
