import { icinga } from '../starters/icinga.js';
import { account, forgetSessions } from '../starters/site.js';
import type { Application, User } from '../user.js';

type List = [path: string, selector: string, tab: string];

const users: List = ['/user/list', '#col1 a:has-text("Add a New User"):not([href*=group])', 'Users'];
const groups: List = ['/group/list', '#col1 a:has-text("Add a New User Group")', 'User Groups'];
const form = 'form[name=form_login]';
const submit = '#col2 [name=btn_submit]';
const done = (text: string) => `#notifications .success:has-text("${text}")`;
const row = (name: string) => `#col1 td a:text-is("${name}")`;
const heading = (name: string) => `#col2 h2:has-text("${name}")`;

async function choose(user: User, item: string, thenSees: string) {
  await user.clicks('.config-nav-item > button');
  await user.clicks(`.flyout a:text-is("${item}")`, thenSees);
}

/** People move through the application by its links, and load the page anew only when something has gone wrong. */
function doesAt(user: User, [path, selector, tab]: List, text: string, work: () => Promise<unknown>) {
  let tries = 0;
  return user.does(text, async () => {
    const link = `#col1 .tabs a:text-is("${tab}")`;
    if (tries++ > 0 || !(await user.has('#menu'))) await user.opens(path, selector);
    else {
      if (!(await user.has(link))) await choose(user, 'Access Control', link);
      await user.clicks(link);
      await settles(user);
      await user.sees(selector);
    }
    await work();
  });
}

/** A column is dimmed while it is being replaced. */
const settles = (user: User) => user.sees('#main:not(:has(.impact))');

async function search(user: User, name: string) {
  await user.fills({ '#col1 input[name=q]': name });
  await user.page.keyboard.press('Enter');
  await user.sees(`#col1[data-icinga-url]:has(.filter:has-text("${name}"))`);
  await settles(user);
}

async function addGroup(user: User): Promise<string> {
  let name: string;
  await doesAt(user, groups, 'add a group', async () => {
    name = user.newName();
    await user.clicks(groups[1]);
    await user.fills({ '#col2 [name=group_name]': name });
    await user.clicks(submit, done('Group added'));
  });
  return name;
}

const openGroup = (user: User, name: string) =>
  doesAt(user, groups, 'open the group', async () => {
    await search(user, name);
    await user.clicks(row(name), heading(name));
  });

export const application: Application = {
  name: 'icinga',
  starter: icinga,
  faults: ['database', 'sessions', 'delay', 'clock'],
  home: ['/dashboard', '.dashboard:has(a:text-is("operator1")):has(a[href*="group/show"])'],
  signedOut: form,
  signedIn: '#menu',
  wrongPassword: '.errors:has-text("Incorrect username or password")',
  patience: 1500,
  async signIn(user, password) {
    await user.reaches('/', `${form}, #menu`);
    if (!(await user.has(form))) return;
    await user.fills({ '[name=username]': account.name, '[name=password]': password });
    await user.clicks(`${form} [name=btn_submit]`);
  },
  signOut: (user) => choose(user, 'Logout', form),
  expire: forgetSessions,
  activities: {
    async browse(user) {
      await doesAt(user, users, 'look at some users', async () => {
        for (const name of ['operator1', 'operator10', 'operator100']) await user.clicks(row(name), heading(name));
      });
      await openGroup(user, `team${1 + user.draw(8)}`);
      await user.visits('/account', '#col1 form[name=form_config_preferences]');
    },
    async write(user) {
      const name = await addGroup(user);
      await openGroup(user, name);
      await user.revisits(`/group/show?backend=site&group=${name}`, `h2:has-text("${name}")`);
    },
    async invalid(user) {
      await doesAt(user, groups, 'add a group that exists', async () => {
        await user.clicks(groups[1]);
        await user.fills({ '#col2 [name=group_name]': 'team1' });
        await user.clicks(submit, '#col2 :text("Duplicate entry")');
      });
    },
    async refused(user) {
      const refusal = '#col1 :text("No permission")';
      await user.visits(...application.home);
      await user.does('try the general settings', async () => {
        await user.reaches('/dashboard', '#menu');
        await choose(user, 'Application', refusal);
      });
      await user.revisits('/config/modules', refusal);
    },
    async delete(user) {
      const name = await addGroup(user);
      let isSent = false;
      await doesAt(user, groups, 'remove the group', async () => {
        await search(user, name);
        // An earlier try may have removed it, though its answer went wrong.
        if (isSent && !(await user.has(row(name)))) return;
        await user.clicks(`#col1 a[href*="group/remove"][href$=${name}]`);
        await user.clicks(submit);
        isSent = true;
        await user.sees(done('has been removed'));
      });
      await user.visits(`/group/show?backend=site&group=${name}`, '#col1 :text("not found")');
    },
    report: (user) => user.revisits('/user/list?limit=500', row('operator500')),
    async poll(user) {
      await user.visits(...application.home);
      await user.lingers(22);
    },
  },
};
