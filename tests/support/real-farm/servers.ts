import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { freePorts, runProgram } from './run-program.js';

type Config = (port: number, folder: string) => string | Promise<string>;

/** Starts a real server on a free loopback port, with a configuration file in a folder of its own. */
export async function startServer(
  program: string,
  config: Config,
  argsFor: (file: string, folder: string, port: number) => string[],
) {
  const folder = await mkdtemp(join(tmpdir(), `${program}-`));
  const [port] = await freePorts(1);
  const file = join(folder, 'server.conf');
  await writeFile(file, await config(port, folder));
  const running = runProgram(program, argsFor(file, folder, port), port);
  const stop = async () => {
    await running.stop();
    await rm(folder, { recursive: true, force: true });
  };
  try {
    await running.ready();
  } catch (error) {
    await stop();
    throw error;
  }
  return { port, folder, stop };
}

/** `sections` gives what follows the defaults, which are HTTP mode and generous time limits. */
export function startHaproxy(sections: Config) {
  const config = async (port, folder) => `
global
  maxconn 200
  nbthread 1
defaults
  mode http
  timeout connect 5s
  timeout client 30s
  timeout server 30s
${await sections(port, folder)}
`;
  return startServer('haproxy', config, (file) => ['-db', '-f', file]);
}

/** `http` gives the inside of the `http` block, and `modules` are those of Debian's packages to load. */
export function startNginx(http: Config, modules: string[] = []) {
  const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'];
  const config = async (port, folder) => `
${modules.map((name) => `load_module /usr/lib/nginx/modules/${name}.so;`).join('\n')}
error_log stderr;
daemon off;
master_process off;
pid "${folder}/nginx.pid";
events {}
http {
  access_log off;
  default_type text/html;
  ${temporary.map((kind) => `${kind}_temp_path "${folder}/${kind}";`).join('\n  ')}
  ${await http(port, folder)}
}
`;
  return startServer('nginx', config, (file, folder) => ['-p', folder, '-c', file]);
}
