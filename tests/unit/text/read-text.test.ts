import fc from 'fast-check';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { openFile } from '../../../src/node/files/open-file.js';
import { findByte } from '../../../src/text/bytes.js';
import { createDecoder } from '../../../src/text/create-decoder.js';
import { InputError } from '../../../src/text/input-error.js';
import { printableJson } from '../../../src/text/printable.js';
import { readBytes } from '../../../src/text/read-bytes.js';
import { readTextFile } from '../../../src/text/read-text.js';

const read = async (bytes, options) => (await readTextFile({ path: 'f', blob: new Blob([bytes]) }, options)).text;
const text = '[Café]\nprice=“5 €”\n';
const utf16 = (string) => Buffer.from(string, 'utf16le');
const latin1 = (string) => Buffer.from(string, 'latin1');
const windows1252 = latin1('[Caf\xe9]\nprice=\x935 \x80\x94\n');

test.each([
  ['UTF-8', text],
  ['UTF-8 with a mark', `\uFEFF${text}`],
  ['UTF-16 with a mark', utf16(`\uFEFF${text}`)],
  ['UTF-16BE with a mark', utf16(`\uFEFF${text}`).swap16()],
  ['Windows-1252', windows1252],
  ['CRLF', text.replaceAll('\n', '\r\n')],
  ['CR', text.replaceAll('\n', '\r')],
  ['gzipped UTF-16', gzipSync(utf16(`\uFEFF${text}`))],
])('%s', async (_, bytes) => expect(await read(bytes)).toBe(text));

test('Windows-1252 that shows only far into the file, or in its last byte', async () => {
  const start = 'x'.repeat(2_000_000);
  expect((await read(latin1(`${start}\x80 `))).slice(start.length - 1)).toBe('x€ ');
  expect(await read(latin1('Caf\xe9'))).toBe('Café');
});

test.each([
  ['in a comment of its own', ['; caf', 0xe9, '\nbrowser=Köln'], '; café\nbrowser=Köln'],
  ['in a comment on the same line', ['browser=Köln ; caf', 0xe9], 'browser=Köln ; café'],
  ['after a byte-order mark', ['\uFEFF<a b="Köln"><!-- ', 0x80, ' -->'], '<a b="Köln"><!-- € -->'],
  ['beside bytes that happen to be UTF-8', ['a=', 0x84, 'Gru', 0xdf, 0x93, '\nb=€'], 'a=„Gruß“\nb=€'],
])('UTF-8 stays UTF-8 with a Windows-1252 byte %s', async (_, parts, expected) => {
  expect(await read(Buffer.concat(parts.map((part) => Buffer.from(typeof part === 'string' ? part : [part]))))).toBe(
    expected,
  );
});

test.each([
  ['windows-1251', latin1('\xc4\xe0'), 'Да'],
  ['ISO-8859-1', latin1('\x80'), '€'],
  ['utf-16', Buffer.from('é'), 'é'],
  ['utf-8', latin1('\xe9'), 'é'],
])('XML that declares %s', async (encoding, bytes, expected) => {
  const declaration = `<?xml version="1.0" encoding="${encoding}"?>`;
  expect(await read(Buffer.concat([Buffer.from(declaration), bytes]))).toBe(declaration + expected);
});

test.each([
  ['an unknown encoding', '<?xml version="1.0" encoding="klingon"?>', /^f:1: .*"klingon"/],
  ['cut-off gzip', gzipSync(text).subarray(0, 20), /^f: .*cut short/],
  ['a gzip bomb', gzipSync(Buffer.alloc(33 * 2 ** 20, 'x'), { level: 1 }), /^f: .*32 MB once unpacked/],
  ['a zip', 'PK\x03\x04', /^f: is a zip/],
  ['a 7-Zip archive', latin1('7z\xbc\xaf\x27\x1c'), /^f: is a 7-Zip archive: unpack/],
  ['a gzipped tar', gzipSync(`${'site/'.padEnd(257, '\0')}ustar\x0000`), /^f: is a tar archive: unpack/],
  ['UTF-16 with no mark', utf16(text), /^f:1: .*UTF-16 without a byte-order mark/],
  ['UTF-16BE with no mark', utf16(text).swap16(), /^f:1: .*UTF-16 without a byte-order mark/],
  ['a picture', latin1('\x89PNG\r\n\x1a\n\0\0\0\rIHDR'), /^f:1: is not text/],
])('refuses %s', (_, bytes, message) => expect(read(bytes)).rejects.toThrow(message));

test('reports progress, and stops when asked', async () => {
  const controller = new AbortController();
  const fractions = [];
  const onProgress = (fraction) => fractions.push(fraction) === 2 && controller.abort();
  const reading = read('x'.repeat(4 * 2 ** 20), { signal: controller.signal, onProgress });
  await expect(reading).rejects.toMatchObject({ name: 'AbortError' });
  expect(fractions).toEqual([0.25, 0.5]);
});

/** Half a megabyte of gzip, whose reads are counted and can be made to fail. */
function packedFile(failsAt = Infinity) {
  const bytes = gzipSync(Buffer.alloc(2 ** 19, 'a=b\n'), { level: 0 });
  const file = {
    path: 'f',
    blob: new Blob([bytes]),
    reads: 0,
    read(start, buffer) {
      if (++file.reads === failsAt) throw new Error('gone');
      return bytes.copy(buffer, 0, start);
    },
  };
  return file;
}

test('gzip is read no faster than it is used, so its progress is true', async () => {
  const fractions = [];
  const chunks = readBytes(packedFile(), 2 ** 20, { onProgress: (fraction) => fractions.push(fraction) });
  while (!(await chunks.next()).done) await setImmediate();
  expect(fractions.filter((fraction) => fraction < 0.5).length).toBeGreaterThan(fractions.length / 4);
  expect(fractions.at(-1)).toBe(1);
});

test('a gzip file that goes away is not called damaged', () =>
  expect(readTextFile(packedFile(5))).rejects.toThrow(/^f: cannot be read/));

test('a character or a line end may be cut between chunks', () => {
  const texts = fc.array(fc.constantFrom('a', '\r', '\n', '€', '😀', 'x\uFEFF')).map((parts) => parts.join(''));
  fc.assert(
    fc.property(
      texts,
      fc.integer({ min: 1, max: 5 }),
      fc.constantFrom('utf-8', 'utf-16le'),
      (whole, size, encoding) => {
        const [bytes, decode] = [Buffer.from(whole, encoding), createDecoder(encoding)];
        let decoded = '';
        for (let start = 0; start < bytes.length; start += size) decoded += decode(bytes.subarray(start, start + size));
        expect(decoded + decode()).toBe(whole.replace(/\r\n?/g, '\n'));
      },
    ),
  );
});

test('any bytes give text or an InputError', async () => {
  const starts = fc.constantFrom([], [0x1f, 0x8b], [0xff, 0xfe], [0xef, 0xbb, 0xbf]);
  await fc.assert(
    fc.asyncProperty(starts, fc.uint8Array(), async (start, rest) => {
      const outcome = await read(Uint8Array.from([...start, ...rest])).catch((error) => error);
      expect(typeof outcome === 'string' || outcome instanceof InputError).toBe(true);
    }),
  );
});

test('printableJson hides nothing and shows no control', () => {
  fc.assert(
    fc.property(fc.string({ unit: 'binary' }), (any) => {
      const value = `${any}\x9b\u202e\u{e0041}`;
      expect(printableJson(value)).not.toMatch(/[\p{Cc}\p{Cf}]/u);
      expect(JSON.parse(printableJson(value))).toBe(value);
    }),
  );
});

test('a character or a line end that straddles two chunks of a file on disk is read whole', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'read-text-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  // Chunks are 32 KB, and the file is read a megabyte at a time into one buffer.
  const insertion = fc.tuple(fc.constantFrom(1, 2, 3, 32, 33), fc.nat(3), fc.constantFrom('\r\n', '\r', '€', '😀'));
  const check = async (insertions, isPacked) => {
    const bytes = Buffer.alloc(66 * 2 ** 15, 'a=b\n');
    for (const [chunk, before, text] of insertions) bytes.write(text, chunk * 2 ** 15 - before);
    writeFileSync(join(folder, 'f'), isPacked ? gzipSync(bytes, { level: 0 }) : bytes);
    const { text } = await readTextFile(await openFile(join(folder, 'f')));
    expect(text === bytes.toString().replace(/\r\n?/g, '\n')).toBe(true);
  };
  const insertions = fc.uniqueArray(insertion, { selector: ([chunk]) => chunk });
  await fc.assert(fc.asyncProperty(insertions, fc.boolean(), check), { numRuns: 25 });
});

test('a byte is found where indexOf finds it', () => {
  const byte = fc.constantFrom(0, 1, 10, 11, 0x8a, 0xff);
  fc.assert(
    fc.property(fc.array(byte, { maxLength: 40 }), byte, fc.nat(9), (bytes, wanted, start) => {
      expect(findByte(new DataView(Uint8Array.from(bytes).buffer), wanted, start)).toBe(bytes.indexOf(wanted, start));
    }),
  );
});
