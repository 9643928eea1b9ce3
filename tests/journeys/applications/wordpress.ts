import { account } from '../starters/site.js';
import { wordPress } from '../starters/wordpress.js';
import type { Application, User } from '../user.js';

const list = '/wp-admin/edit.php';

/** In the block editor. Gives the post's id and its heading. */
async function publish(user: User): Promise<[id: string, heading: string]> {
  const title = user.newName();
  let id: string;
  await user.does('publish a post', async () => {
    await user.opens('/wp-admin/post-new.php', '.editor-post-title__input');
    id = await user.page.inputValue('#post_ID');
    await user.fills({ '.editor-post-title__input': title });
    await user.clicks('.editor-post-publish-panel__toggle[aria-disabled=false]');
    await user.clicks('.editor-post-publish-panel .editor-post-publish-button', '.post-publish-panel__postpublish');
  });
  return [id, `h1:text-is("${title}")`];
}

export const application: Application = {
  name: 'wordpress',
  starter: wordPress,
  // Its sessions are in the database.
  faults: ['database', 'uploads', 'key', 'delay', 'clock'],
  home: ['/wp-admin/', '#dashboard-widgets'],
  signedOut: '#loginform, #wp-auth-check',
  signedIn: '#wpadminbar, .edit-post-layout, #error-page',
  wrongPassword: '#login_error',
  patience: 2000,
  async signIn(user, password) {
    await user.reaches('/wp-login.php', '#loginform');
    // The form takes the focus, and clears the password, a moment after it loads.
    await user.page.waitForTimeout(400);
    await user.fills({ '#user_login': account.name, '#user_pass': password });
    await user.clicks('#wp-submit');
  },
  async signOut(user) {
    await user.page.hover('#wp-admin-bar-my-account');
    await user.clicks('#wp-admin-bar-logout a', '#loginform');
  },
  activities: {
    async browse(user) {
      await user.revisits(list, '#the-list');
      for (let count = 0; count < 4; count++)
        await user.visits(`/?p=${100 + user.draw(120)}`, 'h1.wp-block-post-title');
      await user.visits('/wp-admin/edit-comments.php', '#the-comment-list');
    },
    async write(user) {
      const [id, heading] = await publish(user);
      await user.revisits(`/?p=${id}`, heading);
    },
    async upload(user) {
      const name = user.newName();
      await user.does('upload a picture', async () => {
        await user.opens('/wp-admin/media-new.php', '#plupload-browse-button');
        await user.page.setInputFiles('.moxie-shim input', user.picture(name));
        await user.sees('.media-item .edit-attachment');
      });
      await user.revisits(`/wp-content/uploads/${name}.png`, 'body > img');
    },
    async invalid(user) {
      await user.does('save a profile without a nickname', async () => {
        await user.opens('/wp-admin/profile.php', '#your-profile');
        await user.fills({ '#nickname': '' });
        await user.clicks('#submit', 'div.error');
      });
    },
    refused: (user) => user.revisits('/wp-admin/plugins.php', '#error-page'),
    async delete(user) {
      const [id, heading] = await publish(user);
      await user.revisits(`/?p=${id}`, heading);
      await user.does('delete the post', async () => {
        await user.opens(list, `#post-${id}`);
        await user.page.hover(`#post-${id}`);
        await user.clicks(`#post-${id} .submitdelete`, '#message');
      });
      await user.revisits(`/?p=${id}`, 'body.error404');
    },
    report: (user) => user.revisits('/?rest_route=/wp/v2/posts&per_page=100&_embed', 'text=Story 99'),
    async poll(user) {
      await user.does('rename posts in the list', async () => {
        await user.opens(`${list}?paged=3`, '#the-list');
        for (const row of ['#the-list > tr:first-child', '#the-list > tr:last-child']) {
          await user.page.hover(row);
          await user.clicks(`${row} .editinline`);
          const title = user.newName();
          await user.fills({ '#the-list .ptitle': title });
          await user.clicks('#the-list .save.button', `.row-title:text-is("${title}")`);
        }
      });
      await user.lingers(32);
    },
  },
};
