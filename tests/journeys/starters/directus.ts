import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { freePorts, runProgram } from '../../support/real-farm/run-program.js';
import { installMariaDb, seedMariaDb, withMariaDb } from './mariadb.js';
import { account, condaFolder, type Copy, type Starter } from './site.js';

export const email = 'ada@example.com';

const installed = condaFolder('directus');
// The `directus` command looks for updates, and then runs this.
const program = join(installed, 'node_modules/@directus/api/dist/cli/run.js');
const adminToken = 'for-seeding';

const tables = `
create table orders (id int primary key auto_increment, title varchar(50) not null, amount int);
insert into orders select seq, concat('Order ', seq), seq % 97 from seq_1_to_1500;
create table sales (id int primary key, amount int) select seq as id, seq % 97 as amount from seq_1_to_300000;
create table salaries (id int primary key, amount int) select seq as id, 100 as amount from seq_1_to_5`;

const optionsOf = ({ port, folder, uploads, key, env }: Copy, databasePort: number) => ({
  cwd: folder,
  env: {
    ...env,
    HOST: '127.0.0.1',
    PORT: `${port}`,
    PUBLIC_URL: 'http://directus.farm.test',
    SECRET: key,
    DB_CLIENT: 'mysql',
    DB_HOST: '127.0.0.1',
    DB_PORT: `${databasePort}`,
    DB_DATABASE: 'site',
    DB_USER: account.name,
    DB_PASSWORD: account.password,
    STORAGE_LOCAL_ROOT: uploads,
    ADMIN_EMAIL: 'admin@example.com',
    ADMIN_PASSWORD: account.password,
    ADMIN_TOKEN: adminToken,
    TELEMETRY: 'false',
    // On a busy machine, it would answer 503 although nothing is broken.
    PRESSURE_LIMITER_ENABLED: 'false',
    LOG_LEVEL: 'error',
  },
});

const start = (copy: Copy) =>
  withMariaDb(copy.database, (port) =>
    runProgram(process.execPath, [program, 'start'], copy.port, optionsOf(copy, port)),
  );

async function fill(port: number) {
  async function send(path: string, body: object, method = 'POST') {
    const response = await fetch(`http://127.0.0.1:${port}/${path}`, {
      method,
      headers: { authorization: `Bearer ${adminToken}`, 'content-type': 'application/json' },
      body: JSON.stringify(body),
    });
    if (!response.ok) throw new Error(`${path}: ${await response.text()}`);
    return (await response.json()).data;
  }
  for (const table of ['orders', 'sales', 'salaries'])
    await send(`collections/${table}`, { meta: { hidden: table !== 'orders' } }, 'PATCH');
  await send('presets', { collection: 'orders', layout: 'tabular', layout_query: { tabular: { sort: ['-id'] } } });
  for (const field of ['title', 'amount'])
    await send(`fields/orders/${field}`, { meta: { interface: 'input' } }, 'PATCH');
  const grant = (collection: string, ...actions: string[]) =>
    actions.map((action) => ({ collection, action, fields: ['*'] }));
  const permissions = [
    ...['orders', 'directus_files'].flatMap((it) => grant(it, 'create', 'read', 'update', 'delete')),
    ...['sales', 'directus_folders', 'directus_dashboards', 'directus_panels'].flatMap((it) => grant(it, 'read')),
    { ...grant('salaries', 'read')[0], permissions: { id: { _eq: 1 } } },
  ];
  const policy = await send('policies', { name: 'Sales', app_access: true, permissions });
  const role = await send('roles', { name: 'Sales', policies: [{ policy: policy.id }] });
  await send('users', { email, password: account.password, first_name: 'Ada', role: role.id });
  const panels = ['count', 'sum', 'avg', 'max'].map((name, at) => ({
    type: 'metric',
    position_x: 1 + at * 10,
    position_y: 1,
    width: 9,
    height: 6,
    options: { collection: 'sales', field: 'amount', function: name },
  }));
  await send('dashboards', { name: 'Turnover', panels });
}

/** Directus over a shop's orders, at `/admin/`, with the dashboard Turnover. The account may see only salary 1. */
export const directus: Starter = {
  install() {
    installMariaDb();
    if (existsSync(join(installed, 'node_modules/isolated-vm/out'))) return;
    // Later versions need Node 22.
    execFileSync('npm', ['install', '--prefix', installed, '--ignore-scripts', 'directus@11.1.2']);
    const env = { ...process.env, npm_config_build_from_source: 'true' };
    execFileSync('npm', ['rebuild', '--prefix', installed, 'isolated-vm'], { env });
  },
  async seed(seed) {
    await seedMariaDb(seed.database, tables, (port) => {
      execFileSync(process.execPath, [program, 'bootstrap'], optionsOf(seed, port));
    });
    const [port] = await freePorts(1);
    const server = await start({ ...seed, port });
    await server.ready();
    await fill(port).finally(server.stop);
  },
  start,
};
