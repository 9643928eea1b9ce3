import { shaarli } from '../starters/shaarli.js';
import { account } from '../starters/site.js';
import type { Application, User } from '../user.js';

const [signedIn, signedOut] = ['#shaarli-menu-desktop-logout a', '#login-button'];
const item = (title: string) => `.linklist-item:has(.linklist-link:has-text("${title}"))`;
const home: [string, string] = ['/', `body:has(${signedIn}) .linklist-item`];
const missing = 'h2:has-text("nothing to see here")';
const permalinkOf = (user: User, title: string) =>
  user.page
    .locator(`${item(title)} a[title=Permalink]`)
    .first()
    .getAttribute('href');

async function addNote(user: User): Promise<[path: string, item: string]> {
  const title = user.newName();
  let path: string;
  await user.does('write a note', async () => {
    await user.opens('/admin/add-shaare', '#shaare');
    await user.clicks('[value="Add link"]');
    await user.fills({ '#lf_title': title, '#lf_description': 'The engine jams.' });
    await user.clicks('#button-save-edit', item(title));
    path = await permalinkOf(user, title);
  });
  return [path, item(title)];
}

export const application: Application = {
  name: 'shaarli',
  starter: shaarli,
  // An uploaded file is read into the database, and not kept.
  faults: ['database', 'sessions', 'delay', 'clock'],
  home,
  signedOut,
  signedIn,
  wrongPassword: '.pure-alert-error:has-text("Wrong login")',
  async signIn(user, password) {
    await user.reaches('/login', `#login-form, ${signedIn}`);
    if (await user.has(signedIn)) return;
    await user.fills({ '#login-form [name=login]': account.name, '#login-form [name=password]': password });
    await user.clicks('#login-form [type=submit]');
  },
  signOut: (user) => user.clicks(signedIn, signedOut),
  activities: {
    async browse(user) {
      await user.revisits(`/?searchtags=topic${user.draw(12)}`, item('Article'));
      await user.visits(`/?page=${2 + user.draw(20)}`, '.linklist-item');
      for (let count = 0; count < 2; count++) await user.visits(`/shaare/b00${100 + user.draw(900)}`, item('Article'));
    },
    async write(user) {
      await user.revisits(...(await addNote(user)));
    },
    async edit(user) {
      const id = 100 + user.draw(900);
      await user.does('correct a description', async () => {
        const text = user.newName();
        await user.opens(`/shaare/b00${id}`, item(`Article ${id}`));
        await user.clicks('.ctrl-edit a');
        await user.fills({ '#lf_description': text });
        await user.clicks('#button-save-edit', `.linklist-item-description:has-text("${text}")`);
      });
    },
    async upload(user) {
      const title = user.newName();
      const text = `<!DOCTYPE NETSCAPE-Bookmark-file-1>\n<DL><p>\n<DT><A HREF="http://links.farm.test/${title}">${title}</A>\n</DL><p>`;
      await user.does('import bookmarks', async () => {
        await user.opens('/admin/import', '[type=file]');
        await user.page.setInputFiles('[type=file]', {
          name: 'bookmarks.html',
          mimeType: 'text/html',
          buffer: Buffer.from(text),
        });
        await user.clicks('[name=import_file]', '.pure-alert-success:has-text("successfully processed")');
      });
      await user.revisits(`/?searchterm=${title}`, item(title));
    },
    async invalid(user) {
      await user.does('rename a tag to nothing', async () => {
        await user.opens('/admin/tags', '[name=fromtag]');
        await user.fills({ '[name=fromtag]': 'drafts' });
        await user.clicks('[name=renametag]', '.pure-alert-warning:has-text("Invalid tags")');
      });
    },
    // There is only one account, so only a guest is ever refused.
    async refused(user) {
      await user.visits('/shaare/b00000', item('Article 0'));
      await user.does('sign out', async () => {
        await user.opens('/', '.linklist-item');
        if (await user.has(signedIn)) await user.clicks(signedIn, signedOut);
      });
      await user.doesAsGuest('open a private bookmark', () => user.opens('/shaare/b00000', missing));
      await user.doesAsGuest('open the tools', () => user.opens('/admin/tools', '#login-form'));
      await user.signsIn();
    },
    async delete(user) {
      const [path, note] = await addNote(user);
      await user.does('delete the note', async () => {
        await user.opens(...home);
        // An earlier try may have deleted it, though its answer went wrong.
        if (await user.has(note)) await user.clicks(`${note} .ctrl-delete a`, `#linklist:not(:has(${note}))`);
      });
      await user.revisits(path, missing);
    },
    async report(user) {
      await user.revisits('/tags/cloud', '#cloudtag a');
      await user.visits('/daily?month=202010', '#daily');
    },
  },
};
