import { chmod } from 'node:fs/promises';
import { startServer } from './servers.js';

const modules = ['mpm_event', 'authz_core', 'alias', 'headers', 'proxy', 'proxy_http', 'cache', 'cache_disk'];

/** `directives` gives what follows the modules and the port. */
export function startApache(directives: (folder: string) => string) {
  async function config(port, folder) {
    // Started by root, Apache becomes another user, which has to write its cache.
    await chmod(folder, 0o777);
    return `
${modules.map((name) => `LoadModule ${name}_module /usr/lib/apache2/modules/mod_${name}.so`).join('\n')}
ServerName localhost
Listen 127.0.0.1:${port}
PidFile "${folder}/apache.pid"
ErrorLog "${folder}/error.log"
DocumentRoot "${folder}"
User nobody
Group nogroup
${directives(folder)}
`;
  }
  return startServer('apache2', config, (file, folder) => ['-X', '-d', folder, '-f', file]);
}
