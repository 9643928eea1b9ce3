// Draws public/icons from docs/images/icon.svg. Run it with `npx tsx` after changing the drawing.
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { launch } from './browsers/launch.js';
import { root } from './project.js';

const drawing = readFileSync(path.join(root, 'docs/images/icon.svg'), 'utf8');
const running = await launch('chrome');
const page = await running.browser.newPage();
await page.setContent(`<body style="margin: 0">${drawing}`);
for (const size of [16, 32, 48, 128]) {
  await page.setViewport({ width: size, height: size });
  await page.screenshot({ path: path.join(root, `public/icons/${size}.png`), omitBackground: true });
}
await running.close();
