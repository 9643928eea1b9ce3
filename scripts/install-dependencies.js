// Plain JavaScript, because it runs before anything that could run TypeScript is installed.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';

const root = path.resolve(import.meta.dirname, '..');
const read = (file) => JSON.parse(readFileSync(path.join(root, file), 'utf8'));

function isInstalled(name, lock) {
  const manifest = `node_modules/${name}/package.json`;
  const locked = lock?.packages[`node_modules/${name}`]?.version;
  return existsSync(path.join(root, manifest)) && (locked === undefined || read(manifest).version === locked);
}

const { dependencies, devDependencies } = read('package.json');
const lock = existsSync(path.join(root, 'package-lock.json')) ? read('package-lock.json') : undefined;

if (!Object.keys({ ...dependencies, ...devDependencies }).every((name) => isInstalled(name, lock))) {
  console.log("Installing the project's npm packages…");
  const command = `npm ${lock ? 'ci' : 'install'} --include=dev --ignore-scripts --loglevel=error --no-dry-run`;
  process.exit(spawnSync(command, { cwd: root, stdio: 'inherit', shell: true }).status ?? 1);
}
