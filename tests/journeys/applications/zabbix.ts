import { account } from '../starters/site.js';
import { zabbix } from '../starters/zabbix.js';
import type { Application, User } from '../user.js';

const action = (name: string) => `/zabbix.php?action=${name}`;
const title = (text: string) => `h1:has-text("${text}")`;
const good = (text: string) => `.msg-good:has-text("${text}")`;
const denied = '.msg-bad:has-text("Access denied")';
const form = 'form:has(#password):has(#enter)';
const groups = '/hostgroups.php';
const link = (text: string) => `.list-table a:text-is("${text}")`;

async function sendGroup(user: User, name: string, thenSees: string) {
  await user.opens(groups, title('Host groups'));
  await user.clicks('button:text-is("Create host group")', '#add');
  await user.fills({ '#name': name });
  await user.clicks('#add', thenSees);
}

async function addGroup(user: User): Promise<string> {
  let name: string;
  await user.does('add a host group', () => sendGroup(user, (name = user.newName()), good('Group added')));
  return name;
}

async function openGroup(user: User, name: string) {
  await user.reaches(groups, link(name));
  await user.clicks(link(name), `#name[value=${name}]`);
}

export const application: Application = {
  name: 'zabbix',
  starter: zabbix,
  // Its sessions, its pictures and its key are in the database.
  faults: ['database', 'delay', 'clock'],
  home: [action('dashboard.view'), '.dashboard-grid-widget .list-table'],
  signedOut: `${form}, .msg-bad:has-text("You are not logged in")`,
  signedIn: '.menu-main',
  wrongPassword: '.red:has-text("Incorrect user name or password")',
  patience: 2000,
  async signIn(user, password) {
    if (await user.has('button#login')) await user.clicks('button#login', `${form}, .menu-main`);
    await user.reaches('/index.php', `${form}, .menu-main`);
    if (!(await user.has(form))) return;
    await user.fills({ '#name': account.name, '#password': password });
    await user.clicks('#enter');
  },
  signOut: (user) => user.clicks('a.icon-signout', form),
  activities: {
    async browse(user) {
      await user.visits(action('problem.view'), '.list-table');
      await user.revisits(action('host.view'), link('Zabbix server'));
      await user.visits(action('latest.view'), '.list-table');
      await user.visits(action('map.view&sysmapid=1'), '.sysmap-scroll-container svg');
    },
    async write(user) {
      const name = await addGroup(user);
      await user.does('open the host group', () => openGroup(user, name));
      await user.revisits(user.path, `#name[value=${name}]`);
    },
    async upload(user) {
      let name: string;
      await user.does('upload a background', async () => {
        name = user.newName();
        await user.opens(action('image.edit&imagetype=2'), '#image');
        await user.fills({ '#name': name });
        await user.page.setInputFiles('#image', user.picture(name));
        await user.clicks('.tfoot-buttons [type=submit]', good('Image added'));
      });
      await user.does('look at the background', async () => {
        await user.reaches(action('image.list&imagetype=2'), `a:text-is("${name}")`);
        await user.clicks(`a:text-is("${name}")`);
        await user.seesPicture('#imageFormList img');
      });
    },
    invalid: (user) =>
      user.does('add a host group that exists', () =>
        sendGroup(user, 'Hypervisors', '.msg-bad:has-text("Cannot add")'),
      ),
    refused: (user) => user.revisits(action('user.list'), denied),
    async delete(user) {
      const name = await addGroup(user);
      let path: string;
      await user.does('delete the host group', async () => {
        // An earlier try may have deleted it, though its answer went wrong.
        if (path) await user.opens(groups, title('Host groups'));
        if (path && !(await user.has(link(name)))) return;
        await openGroup(user, name);
        path = user.path;
        await user.clicks('#delete', good('Group deleted'));
      });
      await user.visits(path, '.msg-bad:has-text("does not exist")');
    },
    async report(user) {
      await user.revisits('/templates.php', title('Templates'));
      await user.visits('/report2.php', title('Availability report'));
    },
    async poll(user) {
      await user.visits(action('host.view'), link('Zabbix server'));
      await user.lingers(32);
    },
  },
};
