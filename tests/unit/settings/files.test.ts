import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { firefoxId } from '../../../scripts/project.js';
import { readSettingsFile } from '../../../src/settings/settings-file.js';

const read = (content) => readSettingsFile({ path: 'a.json', blob: new Blob([content]) });
const example = (name) => readFileSync(`docs/examples/${name}`, 'utf8');
const settings = JSON.parse(example('settings.json'));
const text = example('settings.json').replace('Canary', 'Zürich');

it.each([
  ['UTF-8', Buffer.from(text)],
  ['UTF-8 with a mark', Buffer.from(`\uFEFF${text}`)],
  ['UTF-16LE with a mark', Buffer.from(`\uFEFF${text}`, 'utf16le')],
  ['UTF-16BE with a mark', Buffer.from(`\uFEFF${text}`, 'utf16le').swap16()],
])('opens %s', async (_name, bytes) => {
  expect(await read(bytes)).toEqual({ ...settings, servers: [{ ...settings.servers[0], alias: 'Zürich' }] });
});

it.each(
  [
    [Buffer.from('{\r\n"ü"}', 'latin1'), 'a.json:2: not valid UTF-8 text'],
    [Buffer.from('\xef\xbb\xbf{\n\n"ü"}', 'latin1'), 'a.json:3: not valid UTF-8 text'],
    [Buffer.from('\uFEFF{\n"\uD800"}', 'utf16le'), 'a.json:2: not valid UTF-16LE text'],
    [Buffer.from(text, 'utf16le'), 'a.json:1: is not text, or is UTF-16 without a byte-order mark'],
    [Buffer.alloc(0), 'a.json: the file is empty'],
    [Buffer.alloc(33 * 2 ** 20), 'a.json: is larger than the limit of 32 MB'],
  ].map(([bytes, message]) => [message, bytes]),
)('refuses with "%s"', (message, bytes) => expect(read(bytes)).rejects.toThrow(message));

it('has the same settings in every JSON example', () => {
  expect(JSON.parse(example('chrome-linux.json'))['3rdparty'].extensions.EXTENSION_ID).toEqual(settings);
  expect(JSON.parse(example('firefox-policies.json')).policies['3rdparty'].Extensions[firefoxId]).toEqual(settings);
  expect(JSON.parse(example('firefox-managed-storage.json'))).toMatchObject({ name: firefoxId, data: settings });
});

it('has every field in the examples for Windows and macOS, and in the schema', () => {
  const { properties } = JSON.parse(readFileSync('public/policy-schema.json', 'utf8'));
  expect(Object.keys(properties)).toEqual(Object.keys(settings));
  const expectFields = (entry, schema) => {
    for (const [key, value] of Object.entries(entry)) {
      expect(schema.properties[key].type).toBe(typeof value);
      if (typeof value === 'object') {
        expectFields(value, schema.properties[key]);
        continue;
      }
      expect(example('chrome-windows.reg')).toContain(`"${key}"="${value}"`);
      expect(example('chrome-macos.plist').replace(/>\s+</g, '><')).toContain(
        `<key>${key}</key><string>${value.replaceAll('&', '&amp;')}</string>`,
      );
    }
  };
  for (const list of ['rules', 'servers', 'links']) {
    for (const entry of settings[list]) expectFields(entry, properties[list].items);
  }
});
