import { adminer } from '../starters/adminer.js';
import { account, forgetSessions } from '../starters/site.js';
import type { Application, User } from '../user.js';

const site = `/?username=${account.name}&db=site`;
const form = '[name="auth[username]"]';

function runSql(user: User, sql: string, thenSees: string) {
  return user.does(`run ${sql.slice(0, 30)}`, async () => {
    await user.opens(`${site}&sql=`, 'pre.sqlarea');
    await user.fills({ 'pre.sqlarea': sql });
    // The editor copies its text to the form when a key is released.
    await user.page.keyboard.press('End');
    await user.page.keyboard.press('Space');
    await user.clicks('[value=Execute]', thenSees);
  });
}

async function addTable(user: User): Promise<string> {
  const table = user.newName();
  await runSql(user, `create table if not exists ${table} select 1 as id`, '.message:has-text("Query executed OK")');
  return table;
}

export const application: Application = {
  name: 'adminer',
  starter: adminer,
  faults: ['database', 'sessions', 'delay', 'clock'],
  home: [site, '#tables-views'],
  signedOut: form,
  signedIn: '#logout',
  wrongPassword: '.error:has-text("Access denied")',
  async signIn(user, password) {
    await user.reaches(site, `${form}, #logout`);
    if (!(await user.has(form))) return;
    await user.fills({ [form]: account.name, '[name="auth[password]"]': password, '[name="auth[db]"]': 'site' });
    await user.clicks('[value=Login]');
  },
  signOut: (user) => user.clicks('#logout', form),
  expire: forgetSessions,
  activities: {
    async browse(user) {
      await user.revisits(`${site}&select=customers`, '#table');
      for (let count = 0; count < 3; count++)
        await user.visits(`${site}&select=orders&page=${user.draw(30)}`, '#table');
    },
    async write(user) {
      await user.revisits(`${site}&select=${await addTable(user)}`, '#table');
    },
    invalid: (user) => runSql(user, 'select nothing from orders', '.error:has-text("1054")'),
    refused: (user) => user.revisits(`/?username=${account.name}&db=mysql`, '.error'),
    async delete(user) {
      const table = await addTable(user);
      await user.visits(`${site}&select=${table}`, '#table');
      await runSql(user, `drop table ${table}`, '.message:has-text("Query executed OK")');
      await user.revisits(`${site}&select=${table}`, '.error');
    },
    async report(user) {
      const sql = 'select count(*), sum(crc32(concat(a.title, b.title))) from orders a, orders b';
      for (let count = 0; count < 3; count++) await runSql(user, sql, '#content table');
    },
  },
};
