import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { startApplicationFarm, type ApplicationFarm } from './application-farm.js';
import { runProgram } from './run-program.js';

export const djangoUser = { username: 'ada', password: 'analytical-engine' };
/** The heading of every admin page, and what the changed template has in its place. */
export const djangoHeading = { usual: 'Django administration', changed: 'Django back office' };

interface DjangoOptions {
  /** The server whose template is changed. */
  changed?: string;
  /** Whether the sessions are in the common database, or in each server's memory. */
  sessions?: 'shared' | 'per-server';
}

const site = `
import os, sys
import django
from django.conf import settings

port, folder, database, sessions = sys.argv[1:]
settings.configure(
    SECRET_KEY='the same on every server',
    ALLOWED_HOSTS=['*'],
    ROOT_URLCONF=__name__,
    STATIC_URL='/static/',
    DATABASES={'default': {'ENGINE': 'django.db.backends.sqlite3', 'NAME': database, 'CONN_MAX_AGE': None}},
    SESSION_ENGINE='django.contrib.sessions.backends.' + sessions,
    PASSWORD_HASHERS=['django.contrib.auth.hashers.MD5PasswordHasher'],
    INSTALLED_APPS=['django.contrib.' + app for app in 'admin auth contenttypes sessions messages staticfiles'.split()],
    MIDDLEWARE=[
        'django.middleware.security.SecurityMiddleware',
        'django.contrib.sessions.middleware.SessionMiddleware',
        'django.middleware.common.CommonMiddleware',
        'django.middleware.csrf.CsrfViewMiddleware',
        'django.contrib.auth.middleware.AuthenticationMiddleware',
        'django.contrib.messages.middleware.MessageMiddleware',
        'django.middleware.clickjacking.XFrameOptionsMiddleware',
    ],
    TEMPLATES=[{
        'BACKEND': 'django.template.backends.django.DjangoTemplates',
        'DIRS': [os.path.join(folder, 'templates')],
        'APP_DIRS': True,
        'OPTIONS': {'context_processors': [
            'django.template.context_processors.request',
            'django.contrib.auth.context_processors.auth',
            'django.contrib.messages.context_processors.messages',
        ]},
    }],
)
django.setup()

from django.contrib import admin
from django.contrib.auth.models import User
from django.contrib.staticfiles.handlers import StaticFilesHandler
from django.core.management import call_command
from django.core.servers.basehttp import run
from django.core.wsgi import get_wsgi_application
from django.urls import path

urlpatterns = [path('admin/', admin.site.urls)]
if not os.path.exists(database):
    call_command('migrate', verbosity=0)
    User.objects.create_superuser('${djangoUser.username}', password='${djangoUser.password}')
run('127.0.0.1', int(port), StaticFilesHandler(get_wsgi_application()), threading=True)
`;

const changedTemplate = `{% extends "admin/base_site.html" %}
{% block branding %}
<h1 id="site-name"><a href="{% url 'admin:index' %}">${djangoHeading.changed}</a></h1>
{% endblock %}`;

/** Django's admin, from Debian's python3-django. `/admin/` redirects to `/admin/login/` until the user signs in. */
export function startDjangoFarm({ changed, sessions = 'shared' }: DjangoOptions = {}): Promise<ApplicationFarm> {
  return startApplicationFarm(async ({ name, port, folder, shared }) => {
    await mkdir(join(folder, 'templates/admin'), { recursive: true });
    if (name === changed) await writeFile(join(folder, 'templates/admin/base_site.html'), changedTemplate);
    const engine = sessions === 'shared' ? 'db' : 'cache';
    // Another Python on the PATH would not see Debian's packages.
    return runProgram('/usr/bin/python3', ['-c', site, `${port}`, folder, join(shared, 'site.sqlite'), engine], port);
  });
}

/** Signs in through the form. Gives the session's `Cookie` header, and the server that made the session. */
export async function signInToDjango(origin: string): Promise<{ cookie: string; server: string }> {
  const url = `${origin}/admin/login/`;
  const cookieOf = ({ headers }: Response, name: string) =>
    headers
      .getSetCookie()
      .find((line) => line.startsWith(`${name}=`))
      .split(';')[0];
  const form = await fetch(url);
  const [, csrfmiddlewaretoken] = /name="csrfmiddlewaretoken" value="(\w+)"/.exec(await form.text());
  const answer = await fetch(url, {
    method: 'POST',
    redirect: 'manual',
    headers: { cookie: cookieOf(form, 'csrftoken') },
    body: new URLSearchParams({ ...djangoUser, csrfmiddlewaretoken }),
  });
  return { cookie: cookieOf(answer, 'sessionid'), server: answer.headers.get('x-responseorigin') };
}
