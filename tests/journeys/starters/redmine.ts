import { execFileSync } from 'node:child_process';
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { runProgram } from '../../support/real-farm/run-program.js';
import { account, type Copy, needDebian, type Starter } from './site.js';

const installed = '/usr/share/redmine';

const seed = `
require './config/environment'
ActiveRecord::Migration.verbose = false
ActiveRecord::Base.connection.migration_context.migrate
ActiveRecord::Base.descendants.each(&:reset_column_information)
Redmine::DefaultData::Loader.load('en')
Setting.login_required = '1'
Setting.notified_events = []
user = User.create!(login: '${account.name}', password: '${account.password}', firstname: 'Ada', lastname: 'King', mail: 'ada@farm.test')
project = Project.create!(name: 'Engine', identifier: 'engine')
Member.create!(project: project, user: user, roles: [Role.find_by(name: 'Manager')])
40.times { |n| Issue.create!(project: project, tracker: Tracker.first, author: user, subject: "Task #{n}", start_date: Date.today, due_date: Date.today + n) }
`;

/** WEBrick is not in Redmine's bundle, so it is loaded first. */
const serve = `
require 'webrick'
require 'webrick/https'
require './config/environment'
Rack::Handler::WEBrick.run(Rails.application, Host: '127.0.0.1', Port: ARGV[0], AccessLog: [])
`;

/** Debian's Redmine keeps each instance's settings and files in a folder of its own. */
function optionsFor({ folder, database, uploads, key, env }: Copy) {
  const instance = join(folder, 'instance');
  for (const part of ['config', 'log', 'tmp', 'public']) mkdirSync(join(instance, part), { recursive: true });
  symlinkSync(uploads, join(instance, 'files'));
  const settings = { production: { adapter: 'sqlite3', database: join(database, 'site.sqlite'), timeout: 20_000 } };
  writeFileSync(join(instance, 'config/database.yml'), JSON.stringify(settings));
  writeFileSync(join(instance, 'config/secret_key.txt'), key);
  const name = relative(join(installed, 'instances'), instance);
  return { cwd: installed, env: { ...env, RAILS_ENV: 'production', REDMINE_INSTANCE: name } };
}

/** Redmine for members only, with the project `engine` and its issues 1 to 40. */
export const redmine: Starter = {
  install: () => needDebian(installed, 'redmine', 'redmine-sqlite', 'ruby-webrick'),
  seed: (copy) => void execFileSync('ruby', ['-e', seed], optionsFor(copy)),
  start: (copy) => runProgram('ruby', ['-e', serve, `${copy.port}`], copy.port, optionsFor(copy)),
};
