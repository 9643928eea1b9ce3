interface DemoPage {
  title: string;
  text: string;
  script?: string;
}

const callApi = `
  for (const service of ['prices', 'basket', 'stock', 'reviews']) {
    for (let item = 1; item <= 4; item++) await fetch('/api/' + service + '/' + item);
  }
  document.body.dataset.done = 'yes';`;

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
      text: 'This page makes sixteen calls that spread over the farm, and one of them fails. Open the popup to see on which server.',
      script: callApi,
    },
  ],
  [
    '/shop/',
    {
      title: 'Sticky shop',
      text: 'An affinity cookie keeps you on one server here, and one server runs an older build. Press “Survey farm” in the popup to find it, then switch to it.',
    },
  ],
]);

const style = `
  :root { color-scheme: light dark; font: 17px/1.5 system-ui, sans-serif; }
  body { max-width: 36em; margin: 3em auto; padding: 0 1em; }
  nav { display: flex; gap: 1.5em; }
  footer { margin-top: 3em; opacity: 0.7; }`;

export function demoPage(path: string, build: number): string | undefined {
  const page = pages.get(path);
  if (!page) return undefined;
  const links = [...pages].map(([href, { title }]) => `<a href="${href}">${title}</a>`);
  return `<!doctype html>
<html lang="en">
<title>${page.title} · Demo farm</title>
<style>${style}</style>
<nav>${links.join('')}<a href="/moved">A redirect</a></nav>
<h1>${page.title}</h1>
<p>${page.text}</p>
<footer>Demo farm, build ${build}</footer>
<script type="module">${page.script ?? ''}</script>
</html>`;
}
