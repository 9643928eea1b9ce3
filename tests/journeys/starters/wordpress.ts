import { execFileSync } from 'node:child_process';
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { installMariaDb, seedMariaDb, withMariaDb } from './mariadb.js';
import { account, type Copy, needDebian, runPhp, type Starter } from './site.js';

const config = `<?php
define('DB_NAME', 'site');
define('DB_USER', '${account.name}');
define('DB_PASSWORD', '${account.password}');
define('DB_HOST', '127.0.0.1:' . getenv('DATABASE_PORT'));
foreach (['AUTH', 'SECURE_AUTH', 'LOGGED_IN', 'NONCE'] as $use) {
  define($use . '_KEY', $use . ' key ' . getenv('SITE_KEY'));
  define($use . '_SALT', $use . ' salt ' . getenv('SITE_KEY'));
}
define('WP_HOME', 'http://' . $_SERVER['HTTP_HOST']);
define('WP_SITEURL', WP_HOME);
define('WP_HTTP_BLOCK_EXTERNAL', true);
define('DISABLE_WP_CRON', true);
define('AUTOMATIC_UPDATER_DISABLED', true);
$table_prefix = 'wp_';
require_once ABSPATH . 'wp-settings.php';
`;

const plugin = `<?php
add_filter('pre_http_request', fn() => new WP_Error('offline', 'This site makes no requests.'));
add_filter('pre_wp_mail', '__return_true');
add_filter('upload_dir', fn($dir) => ['path' => getenv('UPLOADS'), 'basedir' => getenv('UPLOADS')] + $dir);
add_filter('heartbeat_settings', fn($settings) => ['interval' => 15] + $settings);
`;

const install = `
define('WP_INSTALLING', true);
$_SERVER['HTTP_HOST'] = 'wordpress.farm.test';
require 'wp-load.php';
require 'wp-admin/includes/upgrade.php';
wp_install('Farm', 'owner', 'owner@farm.test', false, '', wp_generate_password());
update_option('permalink_structure', '');
update_option('uploads_use_yearmonth_folders', 0);
update_option('show_avatars', 0);
$id = wp_insert_user(['user_login' => '${account.name}', 'user_pass' => '${account.password}', 'user_email' => 'ada@farm.test', 'role' => 'editor']);
update_user_meta($id, 'wp_persisted_preferences', ['core/edit-post' => ['welcomeGuide' => false], '_modified' => gmdate('c')]);
for ($n = 0; $n < 120; $n++) {
  wp_insert_post(['import_id' => 100 + $n, 'post_title' => "Story $n", 'post_content' => 'Text', 'post_status' => 'publish', 'post_author' => $id]);
}
`;

const envOf = ({ env, key, uploads }: Copy, port: number) => ({
  ...env,
  DATABASE_PORT: `${port}`,
  SITE_KEY: key,
  UPLOADS: uploads,
});

/** WordPress with the posts `/?p=100` to `/?p=219`. The account is an editor's. */
export const wordPress: Starter = {
  install() {
    installMariaDb();
    const theme = '/usr/share/wordpress/wp-content/themes/twentytwentythree';
    needDebian(theme, 'wordpress', 'wordpress-theme-twentytwentythree', 'php-cli', 'php-mysql', 'php-gd');
  },
  async seed(copy) {
    const code = join(copy.root, 'wordpress');
    execFileSync('cp', ['-rLp', '/usr/share/wordpress', code]);
    writeFileSync(join(code, 'wp-config.php'), config);
    mkdirSync(join(code, 'wp-content/mu-plugins'));
    writeFileSync(join(code, 'wp-content/mu-plugins/farm.php'), plugin);
    await seedMariaDb(copy.database, 'do 0', (port) =>
      execFileSync('php', ['-r', install], { cwd: code, env: envOf(copy, port) }),
    );
  },
  start(copy) {
    const [code, webRoot] = [join(copy.root, 'wordpress'), join(copy.folder, 'www')];
    mkdirSync(join(webRoot, 'wp-content'), { recursive: true });
    const linked = 'index.php wp-login.php wp-comments-post.php wp-admin wp-includes wp-content/themes'.split(' ');
    for (const part of linked) symlinkSync(join(code, part), join(webRoot, part));
    symlinkSync(copy.uploads, join(webRoot, 'wp-content/uploads'));
    return withMariaDb(copy.database, (port) => runPhp({ ...copy, env: envOf(copy, port) }, webRoot));
  },
};
