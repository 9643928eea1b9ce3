import { appBuilder } from '../starters/appbuilder.js';
import { account, forgetSessions } from '../starters/site.js';
import type { Application, User } from '../user.js';

const books: [string, string] = ['/books/list/', 'a[href^="/books/show/"]'];
const save = '#model_form [type=submit]';
const rowOf = (title: string) => `tr:has(td:text-is("${title}"))`;

async function addBook(user: User, hasCover = false): Promise<[path: string, cell: string]> {
  const title = user.newName();
  await user.does('add a book', async () => {
    await user.opens(...books);
    await user.clicks('a[href^="/books/add"]');
    await user.fills({ '#title': title, '#pages': '120' });
    if (hasCover) await user.page.setInputFiles('#cover', user.picture(title));
    await user.clicks(save, rowOf(title));
  });
  const link = user.page.locator(`${rowOf(title)} ${books[1]}`).first();
  return [await link.getAttribute('href'), `th:has-text("Title") + td:has-text("${title}")`];
}

export const application: Application = {
  name: 'appbuilder',
  starter: appBuilder,
  faults: ['database', 'uploads', 'sessions', 'key', 'delay', 'clock'],
  home: books,
  signedOut: '.navbar a[href^="/login"]',
  signedIn: '.navbar .fa-user',
  wrongPassword: '.alert:has-text("Invalid login")',
  async signIn(user, password) {
    await user.reaches('/login/', '#loginbox, .navbar .fa-user');
    if (await user.has('.navbar .fa-user')) return;
    await user.fills({ '#username': account.name, '#password': password });
    await user.clicks('#loginbox [type=submit]');
  },
  async signOut(user) {
    await user.clicks('.navbar a:has(.fa-user)');
    await user.clicks('a[href^="/logout"]', '.navbar a[href^="/login"]');
  },
  expire: forgetSessions,
  activities: {
    async browse(user) {
      await user.revisits('/shelves/list/', 'a[href^="/shelves/show/"]');
      await user.visits(`/books/list/?page_Books=${1 + user.draw(20)}`, books[1]);
      for (let count = 0; count < 3; count++)
        await user.visits(`/books/show/${1 + user.draw(500)}`, 'th:has-text("Title")');
    },
    async write(user) {
      await user.revisits(...(await addBook(user)));
    },
    async upload(user) {
      const [path, cell] = await addBook(user, true);
      for (let count = 0; count < 3; count++) {
        await user.does('look at the cover', async () => {
          await user.opens(path, cell);
          await user.seesPicture('img.cover');
        });
      }
    },
    async edit(user) {
      const id = 1 + user.draw(500);
      await user.does('correct a number of pages', async () => {
        await user.opens(`/books/show/${id}`, 'th:has-text("Title")');
        await user.opens(`/books/edit/${id}`, '#pages');
        await user.fills({ '#pages': `${100 + user.draw(300)}` });
        await user.clicks(save, '.alert:has-text("Changed Row")');
      });
    },
    async invalid(user) {
      await user.does('add a book whose pages are no number', async () => {
        await user.opens('/books/add', '#title');
        await user.fills({ '#title': user.newName(), '#pages': 'many' });
        await user.clicks(save, ':text("Not a valid integer")');
      });
    },
    refused: (user) => user.revisits('/users/list/', 'body:has(.navbar .fa-user) .alert:has-text("Access is Denied")'),
    async delete(user) {
      const [path, cell] = await addBook(user);
      await user.visits(path, cell);
      await user.does('delete the book', async () => {
        await user.opens(...books);
        // An earlier try may have deleted it, though its answer went wrong.
        if (!(await user.has(`a[href="${path}"]`))) return;
        await user.clicks(`tr:has(a[href="${path}"]) a.confirm`);
        await user.clicks('#modal-confirm-ok', '.alert:has-text("Deleted Row")');
      });
      await user.revisits(path, 'h1:text-is("Not Found")');
    },
    report: (user) => user.revisits('/chart/chart/', '.panel-title:has-text("Chart")'),
  },
};
