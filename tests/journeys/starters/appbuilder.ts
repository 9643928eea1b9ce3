import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { runProgram } from '../../support/real-farm/run-program.js';
import { account, condaFolder, type Copy, needConda, type Starter } from './site.js';

const python = join(condaFolder('flask-appbuilder'), 'bin/python');

const site = `
import logging, sys
from cachelib import FileSystemCache
from flask import Flask
from flask_appbuilder import AppBuilder, GroupByChartView, Model, ModelView, SQLA, aggregate_count, aggregate_sum
from flask_appbuilder.filemanager import ImageManager
from flask_appbuilder.models.mixins import ImageColumn
from flask_appbuilder.models.sqla.interface import SQLAInterface
from flask_session import Session
from flask_wtf import CSRFProtect
from markupsafe import Markup
from sqlalchemy import Column, ForeignKey, Integer, String
from sqlalchemy.orm import relationship

port, database, uploads, sessions, key = sys.argv[1:]
for name in 'werkzeug', 'flask_appbuilder': logging.getLogger(name).setLevel(logging.ERROR)
app = Flask('library', static_folder=uploads, static_url_path='/uploads')
app.config.update(
    SECRET_KEY=key, SQLALCHEMY_DATABASE_URI=f'sqlite:///{database}/site.sqlite', SQLALCHEMY_TRACK_MODIFICATIONS=False,
    SESSION_TYPE='cachelib', SESSION_CACHELIB=FileSystemCache(sessions, threshold=0),
    UPLOAD_FOLDER=uploads, IMG_UPLOAD_FOLDER=uploads, IMG_UPLOAD_URL='/uploads/', IMG_SIZE=(300, 200, True),
)
Session(app)
CSRFProtect(app)
db = SQLA(app)

class Shelf(Model):
    id = Column(Integer, primary_key=True)
    name = Column(String(50), nullable=False)
    def __repr__(self): return self.name

class Book(Model):
    id = Column(Integer, primary_key=True)
    title = Column(String(50), nullable=False)
    pages = Column(Integer)
    cover = Column(ImageColumn(size=(300, 300, True), thumbnail_size=(30, 30, True)))
    shelf_id = Column(Integer, ForeignKey('shelf.id'))
    shelf = relationship('Shelf')
    def picture(self):
        return Markup('<img class="cover" src="%s">') % ImageManager().get_url(self.cover) if self.cover else ''

class Books(ModelView):
    datamodel = SQLAInterface(Book)
    base_order = ('id', 'desc')
    list_columns = ['title', 'pages', 'shelf']
    show_columns = list_columns + ['picture']
    add_columns = edit_columns = list_columns + ['cover']
    search_columns = list_columns

class Shelves(ModelView):
    datamodel = SQLAInterface(Shelf)

class Chart(GroupByChartView):
    datamodel = SQLAInterface(Book)
    search_columns = ['title']
    definitions = [{'group': 'shelf_id', 'series': [(aggregate_count, 'id'), (aggregate_sum, 'pages')]}]

with app.app_context():
    builder = AppBuilder(app, db.session, update_perms=port == '0')
    for view in Books, Shelves, Chart: builder.add_view(view, view.__name__)
    if port == '0':
        db.create_all()
        role = builder.sm.add_role('Librarian')
        role.permissions = [it for it in builder.sm.find_role('Admin').permissions
            if it.view_menu.name in ('Books', 'Shelves', 'Chart')]
        builder.sm.add_user('${account.name}', 'Ada', 'Lovelace', 'ada@farm.test', role, '${account.password}')
        db.session.add_all(Shelf(name=f'Shelf {n}') for n in range(12))
        db.session.add_all(Book(title=f'Book {n}', pages=50 + n % 400, shelf_id=1 + n % 12) for n in range(12000))
        db.session.commit()
if port != '0': app.run('127.0.0.1', int(port))
`;

const argumentsOf = (copy: Copy) => ['-c', site, `${copy.port}`, copy.database, copy.uploads, copy.sessions, copy.key];

/** Flask-AppBuilder over a library's 12,000 books, with sessions on the server. The account may not see users. */
export const appBuilder: Starter = {
  install: () =>
    needConda('flask-appbuilder', 'flask-session', 'pillow', 'pytz', 'marshmallow<4', 'flask-limiter<3.13'),
  seed: (copy) => void execFileSync(python, argumentsOf(copy), { cwd: copy.root }),
  start: (copy) => runProgram(python, argumentsOf(copy), copy.port, { cwd: copy.root, env: copy.env }),
};
