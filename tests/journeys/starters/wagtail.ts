import { execFileSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runProgram } from '../../support/real-farm/run-program.js';
import { account, condaFolder, type Copy, needConda, type Starter } from './site.js';

const python = join(condaFolder('wagtail'), 'bin/python');

const models = `
from django.db import models
from wagtail.models import Page

class Article(Page):
    body = models.TextField(blank=True)
    content_panels = Page.content_panels + ['body']
`;

const template = `{% load wagtailcore_tags wagtailuserbar %}<!doctype html>
<title>{{ page.title }}</title><link rel="icon" href="data:,">
<article><h1>{{ page.title }}</h1><p>{{ page.body }}</p></article>
{% for child in page.get_children.live.specific %}<p><a href="{% pageurl child %}">{{ child.title }}</a></p>{% endfor %}
{% wagtailuserbar %}`;

const site = `
import os, sys
import django
from django.conf import settings

port, database, uploads, sessions, key = sys.argv[1:]
settings.configure(
    SECRET_KEY=key,
    ALLOWED_HOSTS=['*'],
    ROOT_URLCONF=__name__,
    STATIC_URL='/static/',
    MEDIA_URL='/media/',
    MEDIA_ROOT=uploads,
    TIME_ZONE='UTC',
    DATABASES={'default': {
        'ENGINE': 'django.db.backends.sqlite3',
        'NAME': os.path.join(database, 'site.sqlite'),
        'OPTIONS': {'transaction_mode': 'IMMEDIATE', 'timeout': 30, 'init_command': 'PRAGMA synchronous=OFF'},
    }},
    CACHES={
        'default': {'BACKEND': 'django.core.cache.backends.dummy.DummyCache'},
        'sessions': {'BACKEND': 'django.core.cache.backends.filebased.FileBasedCache', 'LOCATION': sessions},
    },
    SESSION_ENGINE='django.contrib.sessions.backends.cache',
    SESSION_CACHE_ALIAS='sessions',
    INSTALLED_APPS=['news']
        + ['wagtail.' + app for app in 'contrib.redirects sites users documents images search admin'.split()]
        + ['wagtail', 'modelcluster', 'taggit', 'django_filters']
        + ['django.contrib.' + app for app in 'auth contenttypes sessions messages staticfiles'.split()],
    MIDDLEWARE=[
        'django.middleware.security.SecurityMiddleware',
        'django.contrib.sessions.middleware.SessionMiddleware',
        'django.middleware.common.CommonMiddleware',
        'django.middleware.csrf.CsrfViewMiddleware',
        'django.contrib.auth.middleware.AuthenticationMiddleware',
        'django.contrib.messages.middleware.MessageMiddleware',
        'wagtail.contrib.redirects.middleware.RedirectMiddleware',
    ],
    TEMPLATES=[{
        'BACKEND': 'django.template.backends.django.DjangoTemplates',
        'APP_DIRS': True,
        'OPTIONS': {'context_processors': [
            'django.template.context_processors.request',
            'django.contrib.auth.context_processors.auth',
            'django.contrib.messages.context_processors.messages',
        ]},
    }],
    WAGTAIL_SITE_NAME='Farm',
    WAGTAILADMIN_BASE_URL='http://wagtail.farm.test',
    WAGTAIL_ENABLE_UPDATE_CHECK=False,
    WAGTAIL_GRAVATAR_PROVIDER_URL=None,
)
django.setup()

from django.contrib.auth.models import Group, User
from django.contrib.staticfiles.handlers import StaticFilesHandler
from django.core.management import call_command
from django.core.servers.basehttp import run
from django.core.wsgi import get_wsgi_application
from django.urls import include, path
from django.views.static import serve
from wagtail.models import Page, Site
from news.models import Article

if port == '0':
    urlpatterns = []
    call_command('makemigrations', 'news', verbosity=0)
    call_command('migrate', verbosity=0)
urlpatterns = [
    path('admin/', include('wagtail.admin.urls')),
    path('documents/', include('wagtail.documents.urls')),
    path('media/<path:path>', serve, {'document_root': uploads}),
    path('', include('wagtail.urls')),
]
if port == '0':
    user = User.objects.create_user('${account.name}', password='${account.password}')
    user.groups.add(Group.objects.get(name='Moderators'))
    home = Page.objects.get(depth=1).add_child(instance=Article(title='News', slug='news'))
    Site.objects.update(hostname='wagtail.farm.test', root_page=home)
    for n in range(120):
        home.add_child(instance=Article(title=f'Article {n}', body='Worth reading.')).save_revision(user).publish()
else:
    run('127.0.0.1', int(port), StaticFilesHandler(get_wsgi_application()), threading=True)
`;

const argumentsOf = (copy: Copy) => ['-c', site, `${copy.port}`, copy.database, copy.uploads, copy.sessions, copy.key];

/** Wagtail with the page News, number 3, and 120 articles under it. The account is a moderator, and may not see users. */
export const wagtail: Starter = {
  install: () => needConda('wagtail'),
  seed(copy) {
    mkdirSync(join(copy.root, 'news/templates/news'), { recursive: true });
    writeFileSync(join(copy.root, 'news/__init__.py'), '');
    writeFileSync(join(copy.root, 'news/models.py'), models);
    writeFileSync(join(copy.root, 'news/templates/news/article.html'), template);
    execFileSync(python, argumentsOf(copy), { cwd: copy.root });
  },
  start: (copy) => runProgram(python, argumentsOf(copy), copy.port, { cwd: copy.root, env: copy.env }),
};
