import { redmine } from '../starters/redmine.js';
import { account } from '../starters/site.js';
import type { Application, User } from '../user.js';

const issues = '/projects/engine/issues';

async function addIssue(user: User, hasPicture = false): Promise<[path: string, heading: string]> {
  const subject = user.newName();
  const heading = `h3:text-is("${subject}")`;
  await user.does('add an issue', async () => {
    await user.opens(`${issues}/new`, '#issue_subject');
    await user.fills({ '#issue_subject': subject });
    if (hasPicture) {
      await user.page.setInputFiles('.file_selector', user.picture(subject));
      await user.sees('.attachments_fields .remove-upload[data-remote]');
    }
    await user.clicks('#issue-form [name=commit]', heading);
  });
  return [user.path, heading];
}

export const application: Application = {
  name: 'redmine',
  starter: redmine,
  // Its sessions are in a cookie.
  faults: ['database', 'uploads', 'key', 'delay'],
  home: ['/my/page', '#my-page'],
  signedOut: '#login-form',
  signedIn: '#loggedas',
  wrongPassword: '#flash_error',
  async signIn(user, password) {
    await user.reaches('/login', '#login-form, #loggedas');
    if (!(await user.has('#login-form'))) return;
    await user.fills({ '#username': account.name, '#password': password });
    await user.clicks('#login-submit');
  },
  signOut: (user) => user.clicks('a.logout', '#login-form'),
  activities: {
    async browse(user) {
      await user.revisits(issues, 'table.issues');
      for (let count = 0; count < 4; count++) await user.visits(`/issues/${1 + user.draw(40)}`, '.issue .subject');
    },
    async write(user) {
      await user.revisits(...(await addIssue(user)));
    },
    async upload(user) {
      await addIssue(user, true);
      await user.revisits(
        await user.page.locator('.attachments .icon-attachment').getAttribute('href'),
        'img.filecontent',
      );
    },
    async invalid(user) {
      await user.does('add an issue without a subject', async () => {
        await user.opens(`${issues}/new`, '#issue_subject');
        await user.clicks('#issue-form [name=commit]', '#errorExplanation');
      });
    },
    refused: (user) => user.revisits('/admin', 'h2:text-is("403")'),
    async delete(user) {
      const [path, heading] = await addIssue(user);
      await user.does('delete the issue', async () => {
        await user.opens(path, heading);
        await user.clicks('#content > .contextual .drdn-trigger');
        await user.clicks('#content > .contextual .icon-del', 'table.issues');
      });
      await user.revisits(path, 'h2:text-is("404")');
    },
    report: (user) => user.revisits(`${issues}/gantt`, '#gantt_area'),
    async search(user) {
      await user.does('look for a parent task', async () => {
        await user.opens(`${issues}/new`, '#issue_subject');
        for (const letters of ['Ta', 'sk', ' 1']) {
          await user.types('#issue_parent_issue_id', letters);
          await user.page.waitForTimeout(500);
        }
        await user.sees('.ui-autocomplete li');
      });
    },
  },
};
