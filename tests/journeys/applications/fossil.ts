import { expireLogins, fossil } from '../starters/fossil.js';
import { account } from '../starters/site.js';
import type { Application, User } from '../user.js';

const signedIn = `.status a:text-is("${account.name}")`;
const content = (text: string) => `body:has(${signedIn}) .content:has-text("${text}")`;

async function attach(user: User): Promise<[name: string, list: string]> {
  const [picture, topic] = [user.picture(user.newName()), `Topic${user.draw(8)}`];
  await user.does('attach a picture', async () => {
    await user.opens(`/wiki?name=${topic}`, content('About topic'));
    await user.opens(`/attachadd?page=${topic}&from=/wiki%3Fname=${topic}`, '[type=file]');
    await user.page.setInputFiles('[type=file]', picture);
    await user.clicks('[name=ok]', content(picture.name));
  });
  return [picture.name, `/attachlist?page=${topic}`];
}

async function openAttachment(user: User, name: string, list: string) {
  await user.opens(list, content(name));
  await user.clicks(`li:has-text("${name}") a[href*="/ainfo/"]`, content('Artifact Attached'));
}

export const application: Application = {
  name: 'fossil',
  starter: fossil,
  // Files and sessions are kept in the repository too.
  faults: ['database', 'delay', 'clock'],
  home: ['/timeline', 'table.timelineTable'],
  signedOut: '.status a:text-is("Login")',
  signedIn,
  wrongPassword: '.loginError',
  async signIn(user, password) {
    await user.reaches('/login', `#u, ${signedIn}`);
    if (await user.has(signedIn)) return;
    await user.fills({ '#u': account.name, '#p': password });
    await user.clicks('[name=in]');
  },
  async signOut(user) {
    await user.clicks(signedIn);
    await user.clicks('[name=out]', '#u');
  },
  expire: expireLogins,
  activities: {
    async browse(user) {
      await user.revisits('/dir?ci=tip', content('part1.txt'));
      await user.visits(`/file?name=part${user.draw(12)}.txt&ci=tip`, content('Revision'));
      for (let count = 0; count < 2; count++) await user.visits(`/wiki?name=Topic${user.draw(8)}`, content('About'));
    },
    async write(user) {
      const title = user.newName();
      await user.does('file a ticket', async () => {
        await user.opens('/tktnew', '[name=title]');
        await user.fills({ '[name=title]': title, '[name=icomment]': 'The engine jams.' });
        await user.clicks('[name=preview]');
        await user.clicks('[name=submit]', `.tktDspValue:has-text("${title}")`);
      });
      await user.revisits(user.path, `.tktDspValue:has-text("${title}")`);
    },
    async discuss(user) {
      const title = user.newName();
      await user.does('start a thread', async () => {
        await user.opens('/forumnew', '[name=title]');
        await user.fills({ '[name=title]': title, 'textarea[name=content]': 'Who has the cards?' });
        await user.clicks('[name=preview]');
        await user.clicks('[name=submit]:enabled', `body:not(:has(textarea)) h1:has-text("${title}")`);
      });
      await user.visits('/forum', content(title));
    },
    async upload(user) {
      const [name, list] = await attach(user);
      for (let count = 0; count < 2; count++) {
        await user.does('look at the picture', async () => {
          await openAttachment(user, name, list);
          await user.seesPicture('.content img');
        });
      }
    },
    async invalid(user) {
      await user.does('give a wiki page a name that is too long', async () => {
        await user.opens('/wikinew', '[name=name]');
        await user.fills({ '[name=name]': 'Notes on the engine, '.repeat(6) });
        await user.clicks('[value=Create]', '.wikiError');
      });
    },
    refused: (user) => user.revisits('/setup_ulist', `body:has(${signedIn}) [name=out]`),
    async delete(user) {
      const [name, list] = await attach(user);
      await user.does('delete the picture', async () => {
        await openAttachment(user, name, list);
        await user.clicks('.submenu a:text-is("Delete")');
        await user.clicks('[name=confirm]', content('has been deleted'));
      });
      await user.visits(list, content('Deleted'));
    },
    async report(user) {
      await user.revisits('/reports?view=byfile', content('part1.txt'));
      await user.visits('/timeline?n=all', content('Change 1499'));
    },
    async poll(user) {
      const message = user.newName();
      // The chat always has a request open, so the step ends on another page.
      await user.does('chat for a while', async () => {
        try {
          await user.opens('/chat', '#chat-input-field-single, #chat-input-field-multi, #chat-input-field-x');
          await user.fills({ '.chat-input-field': message });
          await user.clicks('#chat-button-submit');
          await user.page.waitForSelector(`.message-widget:has-text("${message}")`, { timeout: 15_000 });
          await user.page.waitForTimeout(14_000);
        } finally {
          await user.opens('/timeline', '.status');
        }
      });
    },
  },
};
