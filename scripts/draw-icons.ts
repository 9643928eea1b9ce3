// Draws public/icons from docs/images/icon.svg. Run it with `npx tsx` after changing the drawing.
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { launch } from './browsers/launch.js';
import { root } from './project.js';

const plain = readFileSync(path.join(root, 'docs/images/icon.svg'), 'utf8');
// Chromium's badge covers the bottom of the icon and Firefox's the top right, which leaves the top left for the mark.
// A badge of two or three characters covers that too in Firefox, so the icon's blue turns red as well.
const mark = `
  <circle cx="9" cy="9" r="10" fill="#fff"/>
  <circle cx="9" cy="9" r="8.5" fill="#d91c1c"/>
  <path d="M9 3v7m0 2v3" stroke="#fff" stroke-width="3"/>`;
const withMark = (drawing: string): string =>
  drawing.replaceAll('#1f3f8f', '#d91c1c').replace('</svg>', `${mark}</svg>`);
// While a tab is routed to one server the icon is drawn in reverse, which leaves room for the mark as well.
const routed = plain.replace(/#1f3f8f|#ffc83d|#9db7f5/g, (colour) => (colour === '#1f3f8f' ? '#ffc83d' : '#1f3f8f'));
const icons = [
  { prefix: '', drawing: plain, sizes: [16, 32, 48, 128] },
  { prefix: 'marked-', drawing: withMark(plain), sizes: [16, 32] },
  { prefix: 'routed-', drawing: routed, sizes: [16, 32] },
  { prefix: 'marked-routed-', drawing: withMark(routed), sizes: [16, 32] },
];

const running = await launch('chrome');
const page = await running.browser.newPage();
for (const { prefix, drawing, sizes } of icons) {
  await page.setContent(`<body style="margin: 0">${drawing}`);
  for (const size of sizes) {
    await page.setViewport({ width: size, height: size });
    await page.screenshot({ path: path.join(root, `public/icons/${prefix}${size}.png`), omitBackground: true });
  }
}
await running.close();
