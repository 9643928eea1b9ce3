import { dokuWiki } from '../starters/dokuwiki.js';
import { account } from '../starters/site.js';
import type { Application, User } from '../user.js';

const pathOf = (id: string) => `/doku.php?id=${id}`;

function save(user: User, id: string, text: string, thenSees: string) {
  return user.does(`edit ${id}`, async () => {
    await user.opens(`${pathOf(id)}&do=edit`, '#wiki__text');
    await user.fills({ '#wiki__text': text });
    await user.clicks('#edbtn__save', thenSees);
  });
}

async function addPage(user: User): Promise<[path: string, heading: string]> {
  const id = user.newName();
  await save(user, id, `====== ${id} ======\nSee [[start]].`, `h1#${id}`);
  return [pathOf(id), `h1#${id}`];
}

export const application: Application = {
  name: 'dokuwiki',
  starter: dokuWiki,
  // Sessions of its own do no harm, since a cookie signs the user in again.
  faults: ['database', 'uploads', 'key', 'delay', 'clock'],
  home: [pathOf('start'), 'h1#the_farm'],
  signedOut: '#dw__login',
  signedIn: '#dokuwiki__usertools .logout',
  wrongPassword: 'div.error',
  async signIn(user, password) {
    await user.reaches(pathOf('start'), '#dw__login, #dokuwiki__usertools .logout');
    if (!(await user.has('#dw__login'))) return;
    await user.fills({ '[name=u]': account.name, '[name=p]': password });
    await user.clicks('#dw__login [type=submit]');
  },
  signOut: (user) => user.clicks('#dokuwiki__usertools .logout a', '#dw__login'),
  activities: {
    async browse(user) {
      for (let count = 0; count < 4; count++) await user.visits(pathOf(`topic${user.draw(20)}`), 'h1[id^=topic]');
      await user.revisits(`${pathOf('start')}&do=index`, '#index__tree');
      await user.visits(`${pathOf('start')}&do=recent`, '#recent_changes');
    },
    async write(user) {
      await user.revisits(...(await addPage(user)));
    },
    async upload(user) {
      const name = user.newName();
      await user.does('upload a picture', async () => {
        await user.opens(`${pathOf('start')}&do=media&tab_files=upload`, '.qq-upload-button');
        await user.page.setInputFiles('.qq-upload-button input', user.picture(name));
        await user.clicks('#mediamanager__upload_button', '.qq-upload-success');
      });
      await save(user, name, `====== ${name} ======\n{{${name}.png?40}}`, `h1#${name}`);
      for (let count = 0; count < 3; count++) {
        await user.does('look at the picture', async () => {
          await user.opens(pathOf(name), `h1#${name}`);
          await user.seesPicture('img.media');
        });
      }
    },
    async invalid(user) {
      await user.does('save a profile without a name', async () => {
        await user.opens(`${pathOf('start')}&do=profile`, '#dw__register');
        await user.fills({ '[name=fullname]': '', '#dw__register [name=oldpass]': account.password });
        await user.clicks('#dw__register [type=submit]', 'div.error');
      });
    },
    refused: (user) => user.revisits(pathOf('private:pay'), '#permission_denied'),
    async delete(user) {
      const [path, heading] = await addPage(user);
      await user.visits(path, heading);
      await save(user, path.split('=')[1], '', 'h1[id^=this_]');
      await user.revisits(path, 'h1[id^=this_]');
    },
    report: (user) => user.revisits(pathOf('ledger'), 'h1#ledger'),
    async search(user) {
      await user.does('search', async () => {
        await user.opens(pathOf('start'), 'h1#the_farm');
        for (const letters of ['to', 'pi', 'c1']) {
          await user.types('#qsearch__in', letters);
          await user.page.waitForTimeout(600);
        }
        await user.clicks('#dw__search [type=submit]', '.search-results-form');
      });
    },
  },
};
