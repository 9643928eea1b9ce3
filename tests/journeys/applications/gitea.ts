import { gitea } from '../starters/gitea.js';
import { account, forgetSessions } from '../starters/site.js';
import type { Application, User } from '../user.js';

const repository = '/ada/engine';
const notFound = '.status-page-error';

async function addIssue(user: User, hasPicture = false): Promise<[path: string, heading: string]> {
  const title = user.newName();
  const heading = `h1:has-text("${title}")`;
  await user.does('open an issue', async () => {
    await user.opens(`${repository}/issues/new`, '#issue_title');
    await user.fills({ '#issue_title': title });
    if (hasPicture) {
      await user.page.setInputFiles('.dz-hidden-input', user.picture(title));
      await user.sees('.dz-success');
    }
    await user.clicks('#new-issue button.primary', heading);
  });
  return [user.path, heading];
}

export const application: Application = {
  name: 'gitea',
  starter: gitea,
  // Go reads the clock without the C library, so faketime cannot set it.
  faults: ['database', 'uploads', 'sessions', 'key', 'delay'],
  home: ['/issues', '.dashboard.issues'],
  signedOut: '#navbar a[href^="/user/login"]',
  signedIn: '#navbar .avatar',
  wrongPassword: '.flash-error',
  patience: 1500,
  async signIn(user, password) {
    await user.reaches('/user/login', '#user_name, .dashboard');
    if (!(await user.has('#user_name'))) return;
    await user.fills({ '#user_name': account.name, '#password': password });
    await user.clicks('form button.primary');
  },
  async signOut(user) {
    await user.clicks('#navbar .dropdown:has(.avatar)');
    await user.clicks('[data-url="/user/logout"]', '#navbar a[href^="/user/login"]');
  },
  expire: forgetSessions,
  activities: {
    async browse(user) {
      await user.visits('/', '.dashboard.feeds');
      await user.visits(repository, '#repo-files-table');
      await user.revisits(`${repository}/issues`, '#issue-list');
      for (let count = 0; count < 3; count++)
        await user.visits(`${repository}/issues/${1 + user.draw(12)}`, '.issue-title');
    },
    async write(user) {
      const [path, heading] = await addIssue(user);
      await user.revisits(path, heading);
      await user.does('comment', async () => {
        const text = user.newName();
        await user.reaches(path, heading);
        await user.fills({ '#comment-form textarea': text });
        await user.clicks('#comment-button', `.render-content:has-text("${text}")`);
      });
    },
    async upload(user) {
      const [path, heading] = await addIssue(user, true);
      for (let count = 0; count < 3; count++) {
        await user.does('look at the picture', async () => {
          await user.opens(path, heading);
          await user.seesPicture('.dropzone-attachments img');
        });
      }
    },
    async invalid(user) {
      await user.does('make a repository whose name is taken', async () => {
        await user.opens('/repo/create', '#repo_name');
        await user.fills({ '#repo_name': 'engine' });
        await user.clicks('form button.primary', '.flash-error');
      });
    },
    refused: (user) => user.revisits('/-/admin', 'text=Forbidden'),
    async delete(user) {
      const [path, heading] = await addIssue(user);
      await user.does('delete the issue', async () => {
        await user.opens(path, heading);
        await user.clicks('[data-modal="#sidebar-delete-issue"]');
        await user.clicks('#sidebar-delete-issue .ok', '#issue-list');
      });
      await user.revisits(path, notFound);
    },
    report: (user) => user.revisits(`${repository}/blame/branch/main/table.py`, '.blame-info'),
    async star(user) {
      await user.does('star the repository and take it back', async () => {
        await user.opens(repository, '#repo-files-table');
        for (let count = 0; count < 4; count++) {
          const [from, to] = (await user.has('form[action$="/star"]')) ? ['star', 'unstar'] : ['unstar', 'star'];
          await user.clicks(`form[action$="/${from}"] button`, `form[action$="/${to}"]`);
        }
      });
    },
    async poll(user) {
      await user.visits('/', '.dashboard.feeds');
      await user.lingers(16);
    },
  },
};
