import fc from 'fast-check';
import { expect, it } from 'vitest';
import { FileList } from '../../../src/survey/files/file-list.js';
import { referencesInCss } from '../../../src/survey/files/references/in-css.js';
import { referencesInHtml, referencesInLinkHeader } from '../../../src/survey/files/references/in-html.js';
import { referencesInScript } from '../../../src/survey/files/references/in-script.js';

const page = new URL('https://www.example.com/shop/');
const newScope = () => ({ base: page, imports: new Map() });
const show = (references) => references.map(({ url, need }) => `${need} ${url.href.replace(page.origin, '')}`);
const inScript = (code) => show(referencesInScript(code, new URL('/v2/assets/main.js', page), newScope()));

it('finds in a page what a browser would load', () => {
  const html = `<base href="/v2/"><SCRIPT SRC=a.js?x=1&amp;y=2#top></SCRIPT><link rel="Preload" as=font href='f.woff2'>
    <link rel=modulepreload href=//cdn.example.com/m.js><link rel=canonical href=c><script type=text/template src=t></script>
    <!-- <script src=old.js></script> --><noscript><link rel=stylesheet href=n.css></noscript><script src=""></script>
    <script>write('<script src=w.js>')</script><script src="data:,1"></script><script nomodule src=legacy.js></script>
    <script type=importmap>{"imports":{"ui":"/ui.js","lib/":"/lib/"}}</script>
    <script type=module>import 'ui'; import 'lib/x.js'; onclick = () => import('./later.js')</script>
    <img src=a.png srcset="b,1.png 2x, c.png 3x"><i style="background: url(d.gif)"></i><link rel="shortcut icon" href=e.ico>`;
  expect(show(referencesInHtml(html, newScope()))).toEqual([
    ...['essential /v2/a.js?x=1&y=2', 'optional /v2/f.woff2', 'essential https://cdn.example.com/m.js'],
    ...[
      'optional /v2/legacy.js',
      'optional /ui.js',
      'essential /ui.js',
      'essential /lib/x.js',
      'optional /v2/later.js',
    ],
    ...['a.png', 'b,1.png', 'c.png', 'd.gif', 'e.ico'].map((name) => `optional /v2/${name}`),
  ]);
});

it('reads a Link header', () => {
  const header =
    '<./a,b.js>; rel="modulepreload"; nopush, </c.css>; title="x, <y>"; rel=preload; as=style, </>; rel=next';
  expect(show(referencesInLinkHeader(header, page))).toEqual(['essential /shop/a,b.js', 'optional /c.css']);
});

it('reads CSS', () => {
  const css = String.raw`@import "a.css"; @import url(b.css) supports(content: "x.css"); @namespace url(//example.com/ns);
    /* url(gone.png) */ a { content: "url(no.png)"; fill: url(#id); background: image-set("c.png" 1x, URL( d\(1\).png ) 2x) }
    @font-face { src: url("e.woff2#x") format("woff2"), local("Arial") }`;
  expect(show(referencesInCss(css, page))).toEqual([
    ...['essential /shop/a.css', 'essential /shop/b.css'],
    ...['optional /shop/c.png', 'optional /shop/d(1).png', 'optional /shop/e.woff2'],
  ]);
});

it('reads a script’s imports and workers, and guesses at the other files that it names', () => {
  const code = `import './a.js'; export * from '../b.js'; import 'unmapped'; // import './gone.js'
    const deps = ['assets/cart.css', 'Node.js'], go = () => import(\`./cart.js\`);
    new Worker('w.js'); new Worker(new URL('./x.js', import.meta.url)); navigator.serviceWorker.register('/sw.js')`;
  expect(inScript(code)).toEqual([
    ...['essential /v2/assets/a.js', 'essential /v2/b.js', 'optional /v2/assets/cart.js', 'optional /shop/w.js'],
    ...['guessed /v2/assets/x.js', 'optional /sw.js', 'guessed /v2/assets/cart.css'],
  ]);
});

it.each([
  [
    `r.u=e=>"js/"+({7:"cart"}[e]||e)+"."+{7:"4f2a",9:"0be3"}[e]+".js";r.p="/s/"`,
    ['/s/js/cart.4f2a.js', '/s/js/9.0be3.js'],
  ],
  [`r.k=e=>'js/'+e+'.'+{7:'4f2a'}[e]+'.css';r.p=here+'../'`, ['/v2/js/7.4f2a.css']],
  [`r.u=function(e){return 7===e?"cart.js":e+".js"};r.e(7);r.e(9)`, ['/v2/assets/cart.js', '/v2/assets/9.js']],
])('works out the names of webpack’s chunks in %s', (code, paths) => {
  expect(inScript(code)).toEqual(paths.map((path) => `guessed ${path}`));
});

it('never throws or leads off the site, whatever a page or a file holds', () => {
  const part = fc.constantFrom(
    ...'<script src=|<base href=|"|>|//|\\|@|evil.test|www.example.com|/|:|https:|</script>|<script>|import(|)'.split(
      '|',
    ),
    ...'<style>|url(|@import |<img srcset=|,| |<|; rel=preload|<script type=importmap>|{"imports":|r.u=e=>|.js'.split(
      '|',
    ),
  );
  const check = (parts) => {
    const [text, list] = [parts.join(''), new FileList(page, { ignore: String }, new Map())];
    list.add([...referencesInHtml(text, newScope()), ...referencesInLinkHeader(text, page)], []);
    list.add([...referencesInCss(text, page), ...referencesInScript(text, page, newScope())], []);
    return list.waiting.every(({ url }) => /(?:^|\.)example\.com$/.test(url.hostname));
  };
  fc.assert(fc.property(fc.array(part, { maxLength: 20 }), check), { seed: 1, numRuns: 300 });
});
