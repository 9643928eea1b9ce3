export interface Build {
  version: string;
  /** In the names of its scripts. */
  hash: string;
}

interface DemoPage {
  title: string;
  text: string;
  /** What follows the text. */
  extra?: (nonce: string, build: Build) => string;
}

const callApi = `
  for (const service of ['prices', 'basket', 'stock', 'reviews']) {
    for (let item = 1; item <= 4; item++) await fetch('/api/' + service + '/' + item);
  }
  document.body.dataset.done = 'yes';`;

const askForOrders = `
  for (let turn = 0; turn < 16; turn++) await fetch('/api/orders');
  document.body.dataset.done = 'yes';`;

const askForInvoice = `
  for (let turn = 0; turn < 9; turn++) await fetch('/api/invoices/4711');
  document.body.dataset.done = 'yes';`;

/** The scripts of a build. There is one for each server, so that every load of their page asks each server once. */
export function scriptsOf({ hash }: Build): string[] {
  return ['menu', 'search', 'basket', 'checkout'].map((name) => `/assets/${name}.${hash}.js`);
}

function loadScripts(build: Build): string {
  return `
  for (const script of ${JSON.stringify(scriptsOf(build))}) {
    const outcome = await import(script).then(() => 'loaded', () => 'did not load');
    document.querySelector('ul').append(Object.assign(document.createElement('li'), { textContent: script + ' ' + outcome }));
  }
  document.body.dataset.done = 'yes';`;
}

const pages = new Map<string, DemoPage>([
  [
    '/',
    {
      title: 'Round robin',
      text: 'Four servers take turns. Reload, and watch the badge on the toolbar button. Its tooltip also names your browser.',
    },
  ],
  [
    '/dashboard',
    {
      title: 'API calls',
      text: 'This page makes sixteen calls that spread over the farm, and one of them fails. Open the popup to see on which server, and to copy its request id.',
      extra: (nonce) => `<script type="module" nonce="${nonce}">${callApi}</script>`,
    },
  ],
  [
    '/orders',
    {
      title: 'Sick servers',
      text: 'This page asks for the same list sixteen times. One server is slow with it, and another fails now and then. The popup names both, and still does after a reload or on another page.',
      extra: (nonce) => `<script type="module" nonce="${nonce}">${askForOrders}</script>`,
    },
  ],
  [
    '/invoice',
    {
      title: 'Missing record',
      text: 'This page asks for one invoice nine times. One server has a database of its own, and does not know it. The tooltip says which, and “Check every server” in the popup asks them all.',
      extra: (nonce) => `<script type="module" nonce="${nonce}">${askForInvoice}</script>`,
    },
  ],
  [
    '/shop/',
    {
      title: 'Sticky shop',
      text: 'An affinity cookie keeps you on one server here, and one server runs an older build. Press “Survey farm” in the popup to find it, then switch to it.',
    },
  ],
  [
    '/deploy',
    {
      title: 'Mid-deploy',
      text: 'A deploy has reached three of the four servers. This page asks for the scripts of its own build, and a server on the other build does not have them. The popup says what went wrong.',
      extra: (nonce, build) => `<ul></ul><script type="module" nonce="${nonce}">${loadScripts(build)}</script>`,
    },
  ],
  [
    '/account',
    {
      title: 'Your account',
      text: 'This page needs a login, so “Survey farm” in the popup is turned away. Press “Survey signed in” after it to find the server with the older build.',
      extra: () => '<form method="post" action="/logout"><button>Sign out</button></form>',
    },
  ],
]);

const loginPage: DemoPage = {
  title: 'Sign in',
  text: 'The user is “demo”, and so is the password.',
  extra: () => `<form method="post" action="/login">
<label>User <input name="user" value="demo"></label>
<label>Password <input name="password" type="password" value="demo"></label>
<button>Sign in</button>
</form>`,
};

const style = `
  :root { color-scheme: light dark; font: 17px/1.5 system-ui, sans-serif; }
  body { max-width: 42em; margin: 3em auto; padding: 0 1em; }
  nav, form { display: flex; flex-wrap: wrap; gap: 0.5em 1.5em; }
  input, button { font: inherit; }
  input { width: 7em; }
  footer { margin-top: 3em; opacity: 0.7; }`;

/** A page's HTML. As on a real site, its nonce makes every response different. */
export function demoPage(path: string, build: Build, nonce: string): string | undefined {
  const page = path === '/login' ? loginPage : pages.get(path);
  if (!page) return undefined;
  const links = [...pages].map(([href, { title }]) => `<a href="${href}">${title}</a>`);
  return `<!doctype html>
<html lang="en">
<title>${page.title} · Demo farm</title>
<style nonce="${nonce}">${style}</style>
<nav>${links.join('')}<a href="/moved">A redirect</a></nav>
<main>
<h1>${page.title}</h1>
<p>${page.text}</p>
${page.extra?.(nonce, build) ?? ''}
</main>
<footer>Demo farm, build ${build.version}</footer>
</html>`;
}
