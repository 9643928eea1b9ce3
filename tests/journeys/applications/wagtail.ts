import { account, forgetSessions } from '../starters/site.js';
import { wagtail } from '../starters/wagtail.js';
import type { Application, User } from '../user.js';

const news = '/admin/pages/3/';
const listing = '#listing-results table';
const newArticle = '/admin/pages/add/news/article/3/';
const editor = '#page-edit-form';
const success = '.messages .success';
const anyEditor = (user: User) => `/admin/pages/${4 + user.draw(120)}/edit/`;

async function publish(user: User, thenSees: string) {
  await user.clicks(`${editor} footer .w-dropdown__toggle`);
  await user.clicks('[name=action-publish]', thenSees);
}

/** Gives the new article's public address, and that of its editor. */
async function addArticle(user: User) {
  const paths = { live: '', edit: '' };
  await user.does('publish an article', async () => {
    await user.opens(newArticle, editor);
    await user.fills({ '#id_title': user.newName(), '#id_body': 'It has happened.' });
    await user.page.waitForTimeout(1500);
    await publish(user, `${success} a:text-is("View live")`);
    const link = (text: string) => user.page.locator(`${success} a:text-is("${text}")`).last().getAttribute('href');
    Object.assign(paths, { live: await link('View live'), edit: await link('Edit') });
  });
  return paths;
}

export const application: Application = {
  name: 'wagtail',
  starter: wagtail,
  faults: ['database', 'uploads', 'sessions', 'key', 'delay', 'clock'],
  home: ['/admin/', '.w-summary'],
  signedOut: '.login-form',
  signedIn: '.sidebar-main-menu',
  wrongPassword: '.messages .error',
  patience: 2000,
  async signIn(user, password) {
    await user.reaches('/admin/', '.login-form, .sidebar-main-menu');
    if (!(await user.has('.login-form'))) return;
    await user.fills({ '#id_username': account.name, '#id_password': password });
    await user.clicks('.login-form [type=submit]');
  },
  async signOut(user) {
    await user.clicks('.sidebar-footer__account');
    await user.clicks('button:has-text("Log out")', '.login-form');
  },
  expire: forgetSessions,
  activities: {
    async browse(user) {
      await user.does('find the news in the sidebar', async () => {
        await user.opens(...application.home);
        await user.clicks('.sidebar-menu-item__link:has-text("Pages")');
        await user.clicks('.c-page-explorer__item__link:has-text("News")', listing);
      });
      await user.visits(`${news}?p=2`, listing);
      for (let count = 0; count < 2; count++) await user.visits(`/article-${user.draw(120)}/`, 'article h1');
      await user.visits(anyEditor(user), editor);
    },
    async write(user) {
      const { live, edit } = await addArticle(user);
      await user.revisits(live, 'article h1');
      await user.visits(edit, editor);
    },
    async upload(user) {
      let name: string;
      await user.does('upload a picture', async () => {
        name = user.newName();
        await user.opens('/admin/images/multiple/add/', '.drop-zone');
        await user.page.setInputFiles('#fileupload', user.picture(name));
        await user.sees('#upload-list :is(.upload-success, .upload-duplicate)');
      });
      for (let count = 0; count < 2; count++) {
        await user.does('look at the picture', async () => {
          const link = `#listing-results a:has-text("${name}")`;
          await user.opens('/admin/images/', link);
          await user.seesPicture(`${link} img`);
          await user.clicks(link);
          await user.seesPicture('.focal-point-chooser img');
        });
      }
    },
    async invalid(user) {
      await user.does('publish an article without a title', async () => {
        await user.opens(newArticle, editor);
        await publish(user, '.error-message:has-text("required")');
      });
    },
    refused: (user) => user.revisits('/admin/users/', '.messages .error:has-text("permission")'),
    async delete(user) {
      const { live, edit } = await addArticle(user);
      await user.visits(live, 'article h1');
      let isSent = false;
      await user.does('delete the article', async () => {
        await user.opens(edit.replace('edit', 'delete'), 'body');
        // An earlier try may have deleted it, though its answer went wrong.
        if (isSent && (await user.has('h1:text-matches("not found", "i")'))) return;
        await user.clicks('[value="Yes, delete it"]');
        isSent = true;
        await user.sees(success);
      });
      await user.revisits(live, 'h1:text-is("Not Found")');
    },
    async report(user) {
      await user.revisits('/admin/reports/site-history/', listing);
      await user.visits('/', 'a:text-is("Article 119")');
    },
    async search(user) {
      await user.does('look for an article', async () => {
        await user.opens(news, listing);
        await user.types('#id_q', 'article 77');
        await user.sees(`${listing}:has-text("Article 77"):not(:has-text("Article 78"))`);
      });
    },
    async poll(user) {
      await user.visits(anyEditor(user), editor);
      await user.lingers(21);
    },
  },
};
