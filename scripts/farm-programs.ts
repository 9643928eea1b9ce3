import { accessSync, constants } from 'node:fs';
import { delimiter, join } from 'node:path';

/** An ordinary user's PATH often lacks the folders that servers are installed in. */
const folders = [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin', '/usr/local/sbin'].filter(Boolean);

export function findProgram(name: string): string | undefined {
  return folders.map((folder) => join(folder, name)).find(isExecutable);
}

export function missingFarmPrograms(): string[] {
  return ['varnishd', 'haproxy', 'nginx'].filter((name) => !findProgram(name));
}

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}
