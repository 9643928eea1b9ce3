import { execFileSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runProgram } from '../../support/real-farm/run-program.js';
import { account, type Copy, needDebian, type Starter } from './site.js';

/** Another Python on the PATH would not see Debian's packages. */
const python = '/usr/bin/python3';

const models = `
from django.db import models

class Customer(models.Model):
    name = models.CharField(max_length=80)
    def __str__(self): return self.name

class Order(models.Model):
    title = models.CharField(max_length=80)
    customer = models.ForeignKey(Customer, models.CASCADE, null=True, blank=True)
    receipt = models.FileField(blank=True)
    def __str__(self): return self.title
`;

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
    LOGIN_URL='/accounts/login/',
    DEFAULT_AUTO_FIELD='django.db.models.AutoField',
    DATABASES={'default': {'ENGINE': 'django.db.backends.sqlite3', 'NAME': os.path.join(database, 'site.sqlite')}},
    SESSION_ENGINE='django.contrib.sessions.backends.file',
    SESSION_FILE_PATH=sessions,
    INSTALLED_APPS=['shop'] + ['django.contrib.' + app for app in 'admin auth contenttypes sessions messages staticfiles'.split()],
    MIDDLEWARE=[
        'django.middleware.security.SecurityMiddleware',
        'django.contrib.sessions.middleware.SessionMiddleware',
        'django.middleware.common.CommonMiddleware',
        'django.middleware.csrf.CsrfViewMiddleware',
        'django.contrib.auth.middleware.AuthenticationMiddleware',
        'django.contrib.messages.middleware.MessageMiddleware',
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
)
django.setup()

from django.contrib import admin
from django.contrib.auth.decorators import permission_required
from django.contrib.auth.models import Permission, User
from django.contrib.auth.views import LoginView
from django.contrib.staticfiles.handlers import StaticFilesHandler
from django.core.management import call_command
from django.core.servers.basehttp import run
from django.core.wsgi import get_wsgi_application
from django.http import HttpResponse
from django.urls import path
from django.views.static import serve
from shop.models import Customer, Order

admin.site.register(Customer, search_fields=['name'], ordering=['name'], list_per_page=20)
admin.site.register(Order, search_fields=['title'], list_display=['title', 'customer'], list_select_related=[],
    autocomplete_fields=['customer'], list_per_page=20, list_max_show_all=1000)
urlpatterns = [
    path('admin/', admin.site.urls),
    path('accounts/login/', LoginView.as_view(template_name='admin/login.html')),
    path('reports/', permission_required('auth.view_user')(lambda request: HttpResponse('Reports'))),
    path('media/<path:path>', serve, {'document_root': uploads}),
]
if port == '0':
    call_command('migrate', run_syncdb=True, verbosity=0)
    user = User.objects.create_user('${account.name}', password='${account.password}', is_staff=True)
    user.user_permissions.set(Permission.objects.filter(content_type__app_label='shop'))
    Customer.objects.bulk_create(Customer(name=f'Customer {n}') for n in range(50))
    Order.objects.bulk_create(Order(title=f'Order {n}', customer_id=1 + n % 50) for n in range(600))
else:
    run('127.0.0.1', int(port), StaticFilesHandler(get_wsgi_application()), threading=True)
`;

const argumentsOf = (copy: Copy) => ['-c', site, `${copy.port}`, copy.database, copy.uploads, copy.sessions, copy.key];

/** Django's admin over a shop's orders, at `/admin/`. The account may not see users, nor `/reports/`. */
export const django: Starter = {
  install: () => needDebian('/usr/lib/python3/dist-packages/django', 'python3-django'),
  seed(copy) {
    mkdirSync(join(copy.root, 'shop'));
    writeFileSync(join(copy.root, 'shop/__init__.py'), '');
    writeFileSync(join(copy.root, 'shop/models.py'), models);
    execFileSync(python, argumentsOf(copy), { cwd: copy.root });
  },
  start: (copy) => runProgram(python, argumentsOf(copy), copy.port, { cwd: copy.root, env: copy.env }),
};
