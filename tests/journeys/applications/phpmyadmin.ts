import { phpMyAdmin } from '../starters/phpmyadmin.js';
import { account, forgetSessions } from '../starters/site.js';
import type { Application, User } from '../user.js';

const structure = '/index.php?route=/database/structure&db=site';
const rowsOf = (table: string) => `/index.php?route=/sql&db=site&table=${table}&pos=0`;

/** Its links fetch the next page with a call. */
async function goToDatabase(user: User) {
  if (await user.has('#login_form, .ui-dialog, .ajax_notification .alert-danger'))
    await user.opens(structure, '#topmenu');
  const link = '#server-breadcrumb a[href*="/database/structure"]';
  if (await user.has('#tablesForm')) return;
  await ((await user.has(link)) ? user.clicks(link, '#tablesForm') : user.opens(structure, '#tablesForm'));
}

function runSql(user: User, sql: string, thenSees: string) {
  return user.does(`run ${sql.slice(0, 30)}`, async () => {
    await goToDatabase(user);
    await user.clicks('#topmenu a[href*="/database/sql"]', '#sqlquery');
    await user.fills({ '#sqlquery': sql });
    await user.clicks('#button_submit_query', thenSees);
  });
}

async function addTable(user: User): Promise<string> {
  const table = user.newName();
  await runSql(user, `create table if not exists ${table} select 1 as id`, '.result_query .alert-success');
  return table;
}

export const application: Application = {
  name: 'phpmyadmin',
  starter: phpMyAdmin,
  faults: ['database', 'sessions', 'key', 'delay', 'clock'],
  home: ['/index.php?route=/', '#maincontainer'],
  signedOut: '#login_form',
  signedIn: '#topmenu',
  wrongPassword: '#pma_errors, .alert-danger',
  patience: 2000,
  async signIn(user, password) {
    await user.opens('/index.php?route=/', '#login_form, #topmenu');
    if (!(await user.has('#login_form'))) return;
    await user.fills({ '#input_username': account.name, '#input_password': password });
    await user.clicks('#input_go');
  },
  signOut: (user) => user.clicks('a.logout', '#login_form'),
  expire: forgetSessions,
  activities: {
    async browse(user) {
      for (const table of ['orders', 'customers', 'orders']) {
        await user.does(`look at ${table}`, async () => {
          await goToDatabase(user);
          await user.clicks(`#tablesForm th a:text-is("${table}")`, '.table_results');
          await user.clicks('#topmenu a[href*="/table/structure"]', '#tablestructure');
        });
      }
      await user.revisits(rowsOf('customers'), '.table_results');
    },
    async write(user) {
      await user.revisits(rowsOf(await addTable(user)), '.table_results');
    },
    async invalid(user) {
      await runSql(user, 'select nothing from orders', '.alert-danger:has-text("#1054")');
    },
    async refused(user) {
      await runSql(user, 'select * from mysql.user', '.alert-danger:has-text("#1142")');
      await user.visits('/index.php?route=/server/privileges', '.alert-danger');
    },
    async delete(user) {
      const table = await addTable(user);
      await user.visits(rowsOf(table), '.table_results');
      await user.does('drop the table', async () => {
        await goToDatabase(user);
        const row = `#tablesForm tr:has-text("${table}")`;
        if (!(await user.has(row))) await user.opens(structure, row);
        await user.clicks(`${row} .drop_table_anchor`);
        await user.clicks('.submitOK', `#tablesForm:not(:has-text("${table}"))`);
      });
      await user.revisits(rowsOf(table), 'body:not(:has(.table_results)) :is(#topmenu, .alert-danger)');
    },
    async report(user) {
      const sql = 'select count(*), sum(crc32(concat(a.title, b.title))) from orders a, orders b';
      for (let count = 0; count < 3; count++) await runSql(user, sql, '.table_results');
    },
    async poll(user) {
      await user.does('watch the processes', async () => {
        await user.opens('/index.php?route=/server/status/processes', '#tableprocesslist');
        await user.page.selectOption('#id_refreshRate', '2');
        await user.clicks('#toggleRefresh');
      });
      await user.lingers(14);
    },
  },
};
