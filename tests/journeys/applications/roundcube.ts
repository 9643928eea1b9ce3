import { roundcube } from '../starters/roundcube.js';
import { account, forgetSessions } from '../starters/site.js';
import type { Application, User } from '../user.js';

const inbox: [string, string] = ['/?_task=mail&_mbox=INBOX', '#messagelist tr.message'];
const letter = (uid: number) => `/?_task=mail&_mbox=INBOX&_uid=${uid}&_action=show`;
const contacts = '/?_task=addressbook&_source=0';
const inFrame = (selector: string) => `.iframe-wrapper iframe >> internal:control=enter-frame >> ${selector}`;

async function sendContact(user: User, name: string, address: string, thenSees: string) {
  await user.opens(contacts, '#contacts-table, #layout-list');
  await user.clicks('#toolbar-menu a.create:not(.disabled)');
  await user.fills({ [inFrame('#ff_firstname')]: name, [inFrame('input.ff_email')]: address });
  await user.clicks(inFrame('.formbuttons .submit'), thenSees);
}

async function addContact(user: User): Promise<string> {
  const name = user.newName();
  await user.does('add a contact', () =>
    sendContact(user, name, `${name}@farm.test`, `#contacts-table :text("${name}")`),
  );
  return name;
}

export const application: Application = {
  name: 'roundcube',
  starter: roundcube,
  faults: ['database', 'uploads', 'sessions', 'key', 'delay', 'clock'],
  home: inbox,
  signedOut: '#rcmloginuser',
  signedIn: '#taskmenu .logout',
  wrongPassword: '#messagestack :text("Login failed")',
  patience: 2000,
  async signIn(user, password) {
    await user.reaches('/', '#rcmloginuser, #taskmenu .logout');
    if (!(await user.has('#rcmloginuser'))) return;
    await user.fills({ '#rcmloginuser': account.name, '#rcmloginpwd': password });
    await user.clicks('#rcmloginsubmit');
  },
  signOut: (user) => user.clicks('#taskmenu .logout', '#rcmloginuser'),
  expire: forgetSessions,
  activities: {
    async browse(user) {
      await user.revisits(...inbox);
      for (let count = 0; count < 3; count++) {
        await user.does('read a message', async () => {
          await user.reaches(...inbox);
          const subject = `#messagelist tr.message:not(.selected) >> nth=${user.draw(8)} >> span.subject`;
          await user.sees(subject);
          const text = (await user.page.locator(subject).innerText()).trim();
          await user.clicks(subject, inFrame(`h2.subject:has-text("${text}")`));
        });
      }
    },
    async write(user) {
      const name = await addContact(user);
      await user.revisits(contacts, `#contacts-table :text("${name}")`);
    },
    async upload(user) {
      const name = user.newName();
      await user.does('attach a picture, and look at it', async () => {
        await user.opens('/?_task=mail&_action=compose', '#compose-subject');
        await user.page.setInputFiles('[name="_attachments[]"]', user.picture(name));
        await user.sees('#attachment-list li:not(.uploading) .filename');
        const id = new URL(user.page.url()).searchParams.get('_id');
        const file = await user.page.locator('#attachment-list li').getAttribute('id');
        const path = `/?_task=mail&_action=display-attachment&_id=${id}&_file=${file}`;
        await user.opens(path, 'body > img');
        await user.seesPicture('body > img');
      });
    },
    async invalid(user) {
      await user.does('add a contact with a bad address', async () => {
        await sendContact(user, 'Nobody', 'no@address', '#messagestack :text("Invalid email")');
      });
    },
    async delete(user) {
      const uid = 1 + user.draw(250);
      await user.revisits(letter(uid), '#messagebody');
      await user.does('delete the message', async () => {
        await user.reaches(letter(uid), '#messagebody');
        await user.clicks('#toolbar-menu a.delete');
        await user.page.waitForURL((url) => url.searchParams.get('_uid') !== `${uid}`, { timeout: 40_000 });
      });
      await user.revisits(letter(uid), 'body:not(:has(#messagebody)) #layout');
    },
    async poll(user) {
      await user.visits(...inbox);
      await user.lingers(22);
    },
  },
};
