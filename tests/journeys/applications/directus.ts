import { expect } from '@playwright/test';
import { directus, email } from '../starters/directus.js';
import type { Application, User } from '../user.js';

type Place = [path: string, selector: string];

const orders: Place = ['/admin/content/orders', 'body:has(h1:has-text("Orders")) tr.table-row'];
const files: Place = ['/admin/files', 'h1:has-text("File Library")'];
const insights: Place = ['/admin/insights', 'tr:has-text("Turnover")'];
const form = 'form input[type=email]';
const notFound = 'h2:has-text("Page Not Found")';
const field = (name: string) => `main .field:has(.field-name:has-text("${name}")) input`;
const action = (icon: string) => `header .actions :is(a, button):has([data-icon=${icon}])`;
const rowOf = (title: string) => `tr.table-row:has(:text-is("${title}"))`;

/** People move through the application by its links, and load the page anew only when something has gone wrong. */
function doesAt(user: User, [path, selector]: Place, text: string, work: () => Promise<unknown>) {
  let tries = 0;
  return user.does(text, async () => {
    if (tries++ > 0 || (await user.has('#dialog-outlet .v-card'))) await user.opens(path, selector);
    else if (user.path !== path) {
      const link = `a[href="${path}"]`;
      if (!(await user.has(link))) await user.clicks('.module-bar a[href="/admin/content"]');
      await user.clicks(link, selector);
    }
    await work();
  });
}

async function seesOrder(user: User, title: string) {
  await user.sees(`${field('Title')}:enabled`);
  await expect(user.page.locator(field('Title'))).toHaveValue(title, { timeout: 10_000 });
}

const openOrder = (user: User, title: string) =>
  doesAt(user, orders, 'open the order', async () => {
    await user.clicks(rowOf(title));
    await seesOrder(user, title);
  });

async function addOrder(user: User): Promise<string> {
  const title = user.newName();
  await doesAt(user, orders, 'add an order', async () => {
    await user.clicks(action('add'));
    await user.fills({ [field('Title')]: title, [field('Amount')]: '12' });
    await user.clicks(action('check'), rowOf(title));
  });
  return title;
}

const openDashboard = (user: User) => user.clicks(insights[1], '.metric:has-text("300,000")');

async function refreshOften(user: User) {
  const section = '.sidebar-detail:has-text("Refresh Interval")';
  if (!(await user.has(`${section} .v-select`))) await user.clicks('.toggle:has([data-icon^=sync])');
  await user.clicks(`${section} .v-select`);
  await user.clicks('#menu-outlet li:has-text("Every 10 Seconds")');
}

export const application: Application = {
  name: 'directus',
  starter: directus,
  // Its sessions are in the database.
  faults: ['database', 'uploads', 'key', 'delay', 'clock'],
  home: orders,
  signedOut: `${form}, .continue-as`,
  signedIn: '.module-bar',
  wrongPassword: '.v-notice:has-text("Wrong username or password")',
  patience: 4000,
  async signIn(user, password) {
    if (!(await user.has(form))) await user.opens('/admin/', `${form}, .continue-as, .module-bar`);
    if (await user.has('.continue-as')) return user.clicks('.continue-as button:has-text("Continue")');
    if (!(await user.has(form))) return;
    await user.fills({ [form]: email, 'form input[type=password]': password });
    await user.clicks('button[type=submit]');
  },
  async signOut(user) {
    await user.page.hover('.module-bar-avatar a');
    await user.clicks('.sign-out button');
    await user.clicks('#dialog-outlet :is(a, button):has-text("Sign Out")', form);
  },
  activities: {
    async browse(user) {
      for (let count = 0; count < 3; count++) {
        await doesAt(user, orders, 'read an order', async () => {
          await user.clicks(`${orders[1]} >> nth=${user.draw(4)}`, field('Title'));
        });
      }
      await user.visits(`${orders[0]}/${1 + user.draw(1500)}`, field('Title'));
    },
    async write(user) {
      const title = await addOrder(user);
      for (let count = 0; count < 2; count++) await openOrder(user, title);
    },
    async upload(user) {
      const name = user.newName();
      const card = `.card:has-text("${name}")`;
      await doesAt(user, files, 'upload a picture', async () => {
        await user.clicks(action('add'), '#dialog-outlet .v-upload');
        await user.page.setInputFiles('#dialog-outlet input[type=file]', user.picture(name));
        await user.sees(card);
      });
      for (let count = 0; count < 2; count++) {
        await doesAt(user, files, 'look at the picture', async () => {
          await user.seesPicture(`${card} img[src]`);
          await user.clicks(`${card} .title`);
          await user.seesPicture('.file-preview img[src]');
        });
      }
    },
    async invalid(user) {
      await doesAt(user, orders, 'add an order without a title', async () => {
        await user.clicks(action('add'));
        await user.fills({ [field('Amount')]: '5' });
        await user.clicks(action('check'), '.v-notice:has-text("Value is required")');
        await user.clicks(`a[href="${orders[0]}"]`);
        await user.clicks('#dialog-outlet button:has-text("Discard")', orders[1]);
      });
    },
    async refused(user) {
      await user.visits('/admin/content/salaries/1', field('Amount'));
      await user.revisits('/admin/content/salaries/2', notFound);
    },
    async delete(user) {
      const title = await addOrder(user);
      let path: string;
      await doesAt(user, orders, 'delete the order', async () => {
        // An earlier try may have deleted it, though its answer went wrong.
        if (path && !(await user.has(rowOf(title)))) return;
        await user.clicks(rowOf(title));
        await seesOrder(user, title);
        path = user.path;
        await user.clicks(action('delete'));
        await user.clicks('#dialog-outlet button:has-text("Delete")', orders[1]);
      });
      await user.visits(path, notFound);
    },
    async report(user) {
      for (let count = 0; count < 2; count++)
        await doesAt(user, insights, 'read the turnover', () => openDashboard(user));
    },
    async poll(user) {
      await doesAt(user, insights, 'watch the turnover', async () => {
        await openDashboard(user);
        await refreshOften(user);
      });
      await user.lingers(22);
    },
  },
};
