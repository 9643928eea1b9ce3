import { createHash } from 'node:crypto';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runProgram } from '../../support/real-farm/run-program.js';
import { account, condaFolder, needConda, type Starter } from './site.js';

const passwordHash = createHash('sha256').update(`${account.password}salt`).digest('hex');
const settings = {
  'apputils-extension/notification': { fetchNews: 'false', checkForUpdates: false },
  'docmanager-extension/plugin': { autosave: false },
};

/** JupyterLab at `/lab`, with the folders `topic0` to `topic5`. `uploads` has its files. */
export const jupyterLab: Starter = {
  install: () => needConda('jupyterlab'),
  seed({ uploads, database }) {
    for (const [folder, files] of [0, 1, 2, 3, 4, 5].map((at) => [`topic${at}`, 2]).concat([['ledger', 1500]])) {
      mkdirSync(join(uploads, `${folder}`));
      for (let at = 0; at < Number(files); at++) writeFileSync(join(uploads, `${folder}/${folder}-${at}.txt`), 'Text');
    }
    for (const [plugin, values] of Object.entries(settings)) {
      const file = join(database, `settings/@jupyterlab/${plugin}.jupyterlab-settings`);
      mkdirSync(join(file, '..'), { recursive: true });
      writeFileSync(file, JSON.stringify(values));
    }
  },
  start({ port, folder, database, uploads, key, env }) {
    writeFileSync(join(folder, 'key'), key, { mode: 0o600 });
    const options = {
      'ServerApp.ip': '127.0.0.1',
      'ServerApp.port': port,
      'ServerApp.port_retries': 0,
      'ServerApp.root_dir': uploads,
      'ServerApp.allow_remote_access': 'True',
      'ServerApp.cookie_secret_file': join(folder, 'key'),
      'ServerApp.terminals_enabled': 'False',
      'PasswordIdentityProvider.hashed_password': `sha256:salt:${passwordHash}`,
      'FileContentsManager.delete_to_trash': 'False',
      'LabApp.user_settings_dir': join(database, 'settings'),
      'LabApp.workspaces_dir': join(database, 'workspaces'),
      'LabApp.extension_manager': 'readonly',
      'LabApp.check_for_updates_class': 'jupyterlab.NeverCheckForUpdate',
    };
    const args = ['--no-browser', '--allow-root', ...Object.entries(options).map(([name, it]) => `--${name}=${it}`)];
    const bin = join(condaFolder('jupyterlab'), 'bin');
    return runProgram(join(bin, 'jupyter-lab'), args, port, { env: { ...env, HOME: folder, PATH: bin } });
  },
};
