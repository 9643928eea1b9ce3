import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';

/** Ubuntu has the same package names, but they only stand for snaps. */
export function isDebian(): boolean {
  return existsSync('/etc/os-release') && /^ID="?debian\b/m.test(readFileSync('/etc/os-release', 'utf8'));
}

/** Installs packages where this runs as root on Debian, and says whether it did. */
export function installDebian(packages: readonly string[]): boolean {
  if (!isDebian() || process.getuid?.() !== 0) return false;
  console.log(`Installing Debian's ${packages.join(', ')}…`);
  const apt = (...args: string[]): boolean =>
    spawnSync('apt-get', ['-qq', '-y', ...args], {
      stdio: ['ignore', 'ignore', 'inherit'],
      // At this level no server starts as a service.
      env: { ...process.env, DEBIAN_FRONTEND: 'noninteractive', RUNLEVEL: '1' },
    }).status === 0;
  apt('update');
  return apt('install', '--no-install-recommends', ...packages);
}
