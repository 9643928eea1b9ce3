import { execFileSync } from 'node:child_process';
import { userInfo } from 'node:os';
import { dirname } from 'node:path';
import { freePorts, type Program, runProgram } from '../../support/real-farm/run-program.js';
import { account, needDebian } from './site.js';

const optionsFor = (folder: string) => [
  '--no-defaults',
  `--datadir=${folder}`,
  // A server that starts deletes the temporary tables in this folder, whoever made them.
  `--tmpdir=${dirname(folder)}`,
  `--user=${userInfo().username}`,
  '--innodb-log-file-size=4M',
  '--innodb-flush-log-at-trx-commit=0',
];

export const shopTables = `
create table orders (id int primary key auto_increment, title text, amount int);
insert into orders select seq, concat('Order ', seq), seq % 97 from seq_1_to_1500;
create table customers (id int primary key auto_increment, name text);
insert into customers select seq, concat('Customer ', seq) from seq_1_to_10`;

export const installMariaDb = () => needDebian('/usr/sbin/mariadbd', 'mariadb-server');

async function startServer(folder: string) {
  const [port] = await freePorts(1);
  const network = [`--port=${port}`, '--bind-address=127.0.0.1', '--skip-name-resolve', `--socket=${folder}/socket`];
  const program = runProgram('/usr/sbin/mariadbd', [...optionsFor(folder), ...network], port);
  await program.ready();
  return { port, program, users: 0 };
}

/** Makes the database `site`, which is all that the account may use, and lets `fill` work on it. */
export async function seedMariaDb(folder: string, sql: string, fill?: (port: number) => void): Promise<void> {
  execFileSync('mariadb-install-db', [...optionsFor(folder), '--skip-test-db'], { stdio: 'pipe' });
  const { port, program } = await startServer(folder);
  const input = `create database site; use site; ${sql};
    grant all on site.* to '${account.name}'@'127.0.0.1' identified by '${account.password}';`;
  execFileSync('mariadb', ['--no-defaults', `--socket=${folder}/socket`], { input });
  fill?.(port);
  await program.stop();
}

const servers = new Map<string, ReturnType<typeof startServer>>();

/** Runs a program beside the server of a folder, which stops with the last program that uses it. */
export async function withMariaDb(folder: string, start: (port: number) => Program): Promise<Program> {
  if (!servers.has(folder)) servers.set(folder, startServer(folder));
  const server = await servers.get(folder);
  const program = start(server.port);
  server.users++;
  let stopped: Promise<void>;
  async function stop() {
    await program.stop();
    if (--server.users > 0) return;
    servers.delete(folder);
    await server.program.stop();
  }
  return { ready: program.ready, stop: () => (stopped ??= stop()) };
}
