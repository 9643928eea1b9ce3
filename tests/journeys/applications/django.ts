import { django } from '../starters/django.js';
import { account, forgetSessions } from '../starters/site.js';
import type { Application, User } from '../user.js';

const orders = '/admin/shop/order/';

/** Gives the address of the new order. */
async function addOrder(user: User, hasReceipt = false): Promise<string> {
  let path: string;
  await user.does('add an order', async () => {
    await user.opens(`${orders}add/`, '#order_form');
    await user.fills({ '#id_title': user.newName() });
    if (hasReceipt) await user.page.setInputFiles('#id_receipt', user.picture(user.newName()));
    await user.clicks('[name=_save]', '.messagelist .success a');
    path = await user.page.locator('.messagelist .success a').last().getAttribute('href');
  });
  return path;
}

export const application: Application = {
  name: 'django',
  starter: django,
  faults: ['database', 'uploads', 'sessions', 'key', 'delay', 'clock'],
  home: ['/admin/', '#recent-actions-module'],
  signedOut: '#login-form',
  signedIn: '#user-tools',
  wrongPassword: '.errornote',
  async signIn(user, password) {
    if (!user.path.startsWith('/admin/login/')) await user.opens('/admin/login/', '#container');
    await user.reaches('/admin/login/', '#login-form, #user-tools');
    if (await user.has('#user-tools')) return;
    await user.fills({ '#id_username': account.name, '#id_password': password });
    await user.clicks('[type=submit]');
  },
  signOut: (user) => user.clicks('a[href$="/logout/"]', 'text=Logged out'),
  expire: forgetSessions,
  activities: {
    async browse(user) {
      await user.revisits(orders, '#result_list');
      for (let count = 0; count < 4; count++)
        await user.visits(`${orders}${1 + user.draw(600)}/change/`, '#order_form');
      await user.visits(`${orders}?q=${user.draw(60)}`, '#result_list');
      await user.visits('/admin/shop/customer/', '#result_list');
    },
    async write(user) {
      await user.revisits(await addOrder(user), '#order_form');
    },
    async upload(user) {
      await user.visits(await addOrder(user, true), '.file-upload a');
      await user.revisits(await user.page.locator('.file-upload a').getAttribute('href'), 'body > img');
    },
    async invalid(user) {
      await user.does('save an order without a title', async () => {
        await user.opens(`${orders}add/`, '#order_form');
        await user.clicks('[name=_save]', '.errorlist');
        await user.clicks('[name=_save]', '.errorlist');
        await user.fills({ '#id_title': user.newName() });
        await user.clicks('[name=_save]', '.messagelist .success');
      });
    },
    async refused(user) {
      await user.revisits('/admin/auth/user/', 'text=403 Forbidden');
      await user.revisits('/reports/', 'text=You are authenticated as');
    },
    async delete(user) {
      const path = await addOrder(user);
      await user.revisits(path, '#order_form');
      await user.does('delete the order', async () => {
        await user.opens(path.replace('change', 'delete'), 'text=Are you sure');
        await user.clicks('#content [type=submit]', '.messagelist .success');
      });
      await user.revisits(path, '.messagelist .warning');
    },
    report: (user) => user.revisits(`${orders}?all=`, '#result_list'),
    async search(user) {
      await user.does('look for a customer', async () => {
        await user.opens(`${orders}add/`, '#order_form');
        await user.clicks('.select2-selection');
        await user.types('.select2-search__field', 'mer 12');
        await user.clicks('.select2-results__option:text-is("Customer 12")');
      });
    },
  },
};
