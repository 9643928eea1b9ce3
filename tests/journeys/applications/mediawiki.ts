import { expireSessions, mediaWiki } from '../starters/mediawiki.js';
import { account } from '../starters/site.js';
import type { Application, User } from '../user.js';

const pathOf = (title: string) => `/index.php?title=${title}`;
const paragraph = (text: string) => `.action-view .mw-parser-output p:has-text("${text}")`;
const heading = (text: string) => `#firstHeading:has-text("${text}")`;
const home: Application['home'] = [pathOf('Main_Page'), paragraph('MediaWiki has been installed')];
const signedOut = '#pt-login, #pt-login-private';

function save(user: User, title: string, text: string) {
  return user.does(`edit ${title}`, async () => {
    await user.opens(`${pathOf(title)}&action=edit`, '#wpTextbox1');
    await user.fills({ '#wpTextbox1': `${text}. See [[Topic1]].` });
    await user.clicks('#wpSave', paragraph(text));
  });
}

async function addPage(user: User): Promise<string> {
  const title = user.newName().replace('n', 'N');
  await save(user, title, 'A first draft');
  return title;
}

export const application: Application = {
  name: 'mediawiki',
  starter: mediaWiki,
  // A key of its own does no harm, since neither the cookies nor the forms' tokens are made from it.
  faults: ['database', 'uploads', 'sessions', 'delay', 'clock'],
  home,
  signedOut,
  signedIn: '#pt-logout',
  wrongPassword: 'text=Incorrect username or password',
  patience: 1500,
  async signIn(user, password) {
    await user.reaches(pathOf('Special:UserLogin'), '#wpName1');
    await user.fills({ '#wpName1': account.name, '#wpPassword1': password });
    await user.clicks('#wpLoginAttempt');
  },
  async signOut(user) {
    // The link asks for a confirmation if the page's scripts have not loaded yet.
    const confirm = '.mw-special-Userlogout .mw-htmlform-submit button';
    await user.clicks('#pt-logout a', `${signedOut}, ${confirm}`);
    if (await user.has(confirm)) await user.clicks(confirm, signedOut);
  },
  expire: expireSessions,
  activities: {
    async browse(user) {
      for (let count = 0; count < 3; count++) await user.visits(pathOf(`Topic${user.draw(20)}`), paragraph('See'));
      await user.visits(`${pathOf('Topic1')}&action=history`, '#pagehistory');
      await user.revisits(pathOf('Special:AllPages'), '.mw-allpages-body');
    },
    async write(user) {
      const title = await addPage(user);
      await user.revisits(pathOf(title), paragraph('A first draft'));
      await save(user, title, 'A better text');
    },
    async upload(user) {
      let name = '';
      await user.does('upload a picture', async () => {
        name = user.newName().replace('n', 'N');
        await user.opens(pathOf('Special:Upload'), '#wpUploadFile');
        await user.page.setInputFiles('#wpUploadFile', user.picture(name));
        await user.fills({ '#wpDestFile': `${name}.png` });
        // It would warn that it has the same picture under another name.
        await user.page.check('#wpIgnoreWarning');
        await user.clicks('[name=wpUpload]', '#file img');
      });
      for (let count = 0; count < 3; count++) {
        await user.does('look at the picture', async () => {
          await user.opens(pathOf(`File:${name}.png`), '#file img');
          await user.seesPicture('#file img');
        });
      }
    },
    async invalid(user) {
      await user.does('move a page without changing its title', async () => {
        await user.opens(pathOf('Special:MovePage/Topic2'), '#movepage');
        await user.clicks('[name=wpMove]', 'text=cannot move a page over itself');
      });
    },
    refused: (user) => user.revisits(pathOf('Special:Block'), heading('Permission error')),
    async delete(user) {
      const title = await addPage(user);
      await user.does('delete the page', async () => {
        await user.opens(`${pathOf(title)}&action=delete`, '#deleteconfirm');
        await user.clicks('#deleteconfirm [type=submit]', heading('Action complete'));
      });
      await user.revisits(pathOf(title), '.noarticletext');
    },
    report: (user) => user.revisits(`${pathOf('Special:AllMessages')}&limit=500`, '#mw-allmessagestable'),
    async search(user) {
      await user.does('search', async () => {
        await user.opens(...home);
        await user.types('#searchInput', 'Topic1');
        await user.clicks('.suggestions-result:has-text("Topic12")', paragraph('See Topic13'));
      });
    },
    async poll(user) {
      await user.does('follow the recent changes live', async () => {
        await user.opens(pathOf('Special:RecentChanges'), '.mw-changeslist');
        await user.clicks('.mw-rcfilters-ui-liveUpdateButtonWidget a');
      });
      await user.lingers(13);
    },
  },
};
