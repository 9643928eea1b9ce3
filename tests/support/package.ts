import { execFile } from 'node:child_process';
import { generateKeyPairSync } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { root } from '../../scripts/project.js';

/** What `npm run package` does after its build. */
export function runPackage(args: string[], project = root) {
  const script = ['--import', 'tsx', 'scripts/package/main.ts', ...args];
  return new Promise<{ status: number; stdout: string; stderr: string }>((resolve) => {
    execFile(process.execPath, script, { cwd: project }, (error, stdout, stderr) =>
      resolve({ status: error?.code ?? 0, stdout, stderr }),
    );
  });
}

export function writeTeamKey(folder: string) {
  const file = path.join(folder, 'team.pem');
  const { privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });
  writeFileSync(file, privateKey.export({ type: 'pkcs8', format: 'pem' }));
  return file;
}
