import type { TestTab } from './test-tab.js';

/** Makes the page fetch an address, and waits until that has worked or failed. */
export function call({ page }: TestTab, url: string, options = {}) {
  return page.evaluate(
    ([url, options]) =>
      fetch(url, options)
        .then((response) => response.text())
        .then(
          () => true,
          () => false,
        ),
    [url, options],
  );
}

/** The same for an element. It says whether the browser loaded it. */
export function load({ page }: TestTab, tag: 'script' | 'link' | 'img', url: string) {
  return page.evaluate(
    ([tag, url]) =>
      new Promise((resolve) => {
        const source = tag === 'link' ? { rel: 'stylesheet', href: url } : { src: url };
        const events = { onload: () => resolve(true), onerror: () => resolve(false) };
        document.body.append(Object.assign(document.createElement(tag), source, events));
      }),
    [tag, url],
  );
}

export function importModule({ page }: TestTab, url: string) {
  return page.evaluate(`import(${JSON.stringify(url)}).then(() => true, () => false)`);
}

export const script = { headers: { 'Content-Type': 'text/javascript' }, body: '' };
