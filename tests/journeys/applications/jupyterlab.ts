import { jupyterLab } from '../starters/jupyterlab.js';
import type { Application, User } from '../user.js';

/** A row's tooltip starts with a line that names the file. */
const item = (name: string) => `.jp-DirListing-item[title^="Name: ${name}\\a "]`;
const ready = `body:not(:has(#jupyterlab-splash)) ${item('topic0')}`;
const dialog = '.jp-Dialog';

/** Closes any complaint, and shows the top folder. The page is loaded again only if that does not help. */
async function goToTop(user: User) {
  for (let count = 0; count < 3 && (await user.has(dialog)); count++) await user.page.keyboard.press('Escape');
  if (await user.has(dialog)) return user.opens('/lab?reset', ready);
  await user.reaches('/lab?reset', '.jp-BreadCrumbs-home');
  // A page that has just loaded may still move to the folder that was open last.
  for (let count = 0; count < 3; count++) {
    await user.clicks('.jp-BreadCrumbs-home', ready);
    await user.page.waitForTimeout(700);
    if (await user.has(ready)) return;
  }
  await user.sees(ready);
}

async function openItem(user: User, name: string, thenSees: string) {
  await user.sees(item(name));
  await user.page.dblclick(item(name), { timeout: 10_000 });
  await user.sees(thenSees);
}

async function upload(user: User): Promise<string> {
  const name = `${user.newName()}.txt`;
  await user.does('upload a file', async () => {
    await goToTop(user);
    const chooser = user.page.waitForEvent('filechooser');
    await user.clicks('[data-jp-item-name=uploader]');
    await (await chooser).setFiles({ name, mimeType: 'text/plain', buffer: Buffer.from('Some text') });
    await user.sees(item(name));
  });
  return name;
}

async function choose(user: User, name: string, command: string) {
  await goToTop(user);
  await user.sees(item(name));
  await user.page.click(item(name), { button: 'right', timeout: 10_000 });
  await user.clicks(`.lm-Menu [data-command="filebrowser:${command}"]`);
}

export const application: Application = {
  name: 'jupyterlab',
  starter: jupyterLab,
  faults: ['uploads', 'key', 'delay', 'clock'],
  home: ['/lab?reset', ready],
  signedOut: '#password_input',
  signedIn: ready,
  wrongPassword: '.message.error',
  patience: 4000,
  async signIn(user, password) {
    await user.reaches('/login?next=%2Flab%3Freset', `#password_input, ${ready}`);
    if (!(await user.has('#password_input'))) return;
    await user.fills({ '#password_input': password });
    await user.clicks('#login_submit');
  },
  async signOut(user) {
    await user.clicks('.lm-MenuBar-item:has-text("File")');
    await user.clicks('.lm-Menu [data-command="filemenu:logout"]', 'text=Successfully logged out');
  },
  activities: {
    async browse(user) {
      for (let count = 0; count < 4; count++) {
        const folder = `topic${user.draw(6)}`;
        await user.does(`open ${folder}`, async () => {
          await goToTop(user);
          await openItem(user, folder, item(`${folder}-0.txt`));
        });
      }
    },
    async upload(user) {
      const name = await upload(user);
      for (let count = 0; count < 2; count++) {
        await user.does('edit the file', async () => {
          await goToTop(user);
          await openItem(user, name, '.jp-FileEditor .cm-line:has-text("Some text")');
          await user.clicks('.jp-FileEditor .cm-line');
          await user.page.keyboard.type('!');
          await user.sees('.lm-TabBar-tab.jp-mod-current.jp-mod-dirty');
          await user.page.keyboard.press('Control+s');
          await user.clicks('.lm-TabBar-tab.jp-mod-current:not(.jp-mod-dirty) .lm-TabBar-tabCloseIcon');
        });
      }
    },
    async invalid(user) {
      await user.does('give a folder a name that is taken', async () => {
        await choose(user, 'topic1', 'rename');
        await user.fills({ '.jp-DirListing-editor': 'topic2' });
        await user.page.keyboard.press('Enter');
        await user.clicks(`${dialog}:has-text("already exists") .jp-mod-reject`);
      });
    },
    async delete(user) {
      const name = await upload(user);
      await user.does('delete the file', async () => {
        await choose(user, name, 'delete');
        await user.clicks(`${dialog} .jp-mod-accept`, `.jp-DirListing-content:not(:has(${item(name)}))`);
      });
      await user.does('follow an old link to the file', async () => {
        await user.opens(`/lab/tree/${name}`, `${dialog}:has-text("Could not find path")`);
        await user.clicks(`${dialog} .jp-Dialog-button`);
      });
    },
    // It serves a file only to a link on its own pages.
    async refused(user) {
      for (let count = 0; count < 2; count++) await user.visits('/files/topic0/topic0-0.txt', 'text=403 : Forbidden');
    },
    async report(user) {
      for (let count = 0; count < 2; count++) {
        await user.does('open a folder of 1,500 files', async () => {
          await goToTop(user);
          await openItem(user, 'ledger', item('ledger-0.txt'));
        });
      }
      await user.does('leave the folder', () => goToTop(user));
    },
    async poll(user) {
      await user.does('look at the files', () => goToTop(user));
      await user.lingers(25);
    },
  },
};
