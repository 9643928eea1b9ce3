import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { installDebian } from '../../../scripts/install-debian.js';
import { freePorts, type Program, runProgram } from '../../support/real-farm/run-program.js';

export const account = { name: 'ada', password: 'analytical-engine-1843' };

const stores = ['database', 'uploads', 'sessions'] as const;
/** The folders in which an application keeps its state. */
export type Stores = Record<(typeof stores)[number], string>;
/** What the copies of a healthy farm share. */
export type Part = keyof Stores | 'key';

export interface Copy extends Stores {
  port: number;
  /** For its settings, and whatever else is always its own. */
  folder: string;
  /** The site's folder, which `seed` was given too. */
  root: string;
  /** 32 characters. */
  key: string;
  hasOwnKey?: boolean;
  env: NodeJS.ProcessEnv;
}

export interface Starter {
  install(): void;
  /** Fills the stores as they are before anyone visits. */
  seed(copy: Copy): Promise<void> | void;
  start(copy: Copy): Promise<Program> | Program;
}

export type Site = Awaited<ReturnType<typeof openSite>>;

/** Installs and seeds an application. Call `startCopy` once for each server, and `stop` at the end. */
export async function openSite(starter: Starter) {
  starter.install();
  const root = mkdtempSync(join(tmpdir(), 'journey-'));
  const storesIn = (name: string) => Object.fromEntries(stores.map((it) => [it, join(root, name, it)])) as Stores;
  const [seed, shared] = [storesIn('seed'), storesIn('shared')];
  const common = { root, key: 'the-same-key-on-all-of-the-farm!', env: process.env };
  for (const store of stores) mkdirSync(seed[store], { recursive: true });
  await starter.seed({ ...common, ...seed, port: 0, folder: join(root, 'seed') });
  for (const store of stores) cpSync(seed[store], shared[store], { recursive: true });
  const programs: Program[] = [];

  /** `own` is what this copy does not share with the others. `clock` is faketime's offset, such as `+7m`. */
  async function startCopy({ own, clock }: { own?: Part; clock?: string } = {}) {
    const [port] = await freePorts(1);
    const copy: Copy = { ...common, ...shared, port, folder: mkdtempSync(join(root, 'copy-')) };
    if (own === 'key') Object.assign(copy, { key: `another-key-${port}`.padEnd(32, '!'), hasOwnKey: true });
    else if (own) cpSync(seed[own], (copy[own] = join(copy.folder, own)), { recursive: true });
    if (clock) copy.env = { ...copy.env, ...fakeTime(clock) };
    const program = await starter.start(copy);
    programs.push(program);
    // On a busy machine, a large application needs more than the one minute that each call waits.
    await program.ready().catch(program.ready).catch(program.ready);
    return { port, stop: program.stop };
  }

  async function stop() {
    await Promise.all(programs.map((program) => program.stop()));
    rmSync(root, { recursive: true });
  }

  return { root, shared, startCopy, stop };
}

/** The `faketime` command would stand between us and the program, which then outlives its stop. */
function fakeTime(offset: string) {
  needDebian('/usr/bin/faketime', 'faketime');
  const library = execFileSync('faketime', ['now', 'printenv', 'LD_PRELOAD'], { encoding: 'utf8' }).trim();
  return { LD_PRELOAD: library, FAKETIME: offset, FAKETIME_DONT_FAKE_MONOTONIC: '1', NO_FAKE_STAT: '1' };
}

export function needDebian(file: string, ...packages: string[]): void {
  if (!existsSync(file) && !installDebian(packages)) throw new Error(`Install Debian's ${packages.join(', ')}.`);
}

export const condaFolder = (name: string) => join(tmpdir(), 'journey-apps', name);

export function needConda(name: string, ...others: string[]): void {
  if (existsSync(join(condaFolder(name), 'bin'))) return;
  execFileSync('micromamba', ['create', '-y', '-q', '-p', condaFolder(name), '-c', 'conda-forge', name, ...others]);
}

/** PHP's own web server, with the copy's sessions. A `webRoot` that is a script gets every request for its folder. */
export function runPhp({ port, sessions, env }: Copy, webRoot: string, ...settings: string[]): Program {
  const all = [`session.save_path=${sessions}`, 'opcache.enable_cli=1', ...settings];
  const served = webRoot.endsWith('.php') ? [dirname(webRoot), webRoot] : [webRoot];
  const args = [...all.flatMap((setting) => ['-d', setting]), '-q', '-S', `127.0.0.1:${port}`, '-t', ...served];
  return runProgram('php', args, port, { env });
}

/** The account's password, as PHP applications store it. */
export const phpPasswordHash = () =>
  execFileSync('php', ['-r', 'echo password_hash($argv[1], PASSWORD_BCRYPT);', account.password], { encoding: 'utf8' });

/** As a store does with sessions that have run out. */
export function forgetSessions({ shared }: Site): void {
  for (const file of readdirSync(shared.sessions)) rmSync(join(shared.sessions, file), { recursive: true });
}
