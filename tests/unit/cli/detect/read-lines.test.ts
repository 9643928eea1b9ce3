import { Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { readLines } from '../../../../src/node/files/read-lines.js';

test.each([
  ['a line end cut in two', [Buffer.from('é\r'), Buffer.from('\nb\rc')]],
  ['a character cut in two', [Buffer.from([0xc3]), Buffer.from('\xa9\nb\nc\n', 'latin1')]],
  ['Windows-1252', [Buffer.from('\xe9\nb\nc', 'latin1')]],
  [
    'gzipped UTF-16, a byte at a time',
    [...gzipSync(Buffer.from('\uFEFFé\nb\nc', 'utf16le'))].map((byte) => Buffer.from([byte])),
  ],
  ['NULs first', [Buffer.alloc(70_001), Buffer.alloc(65_536), Buffer.from('\0\0é\nb\nc\n')]],
  ['NULs first, gzipped', [gzipSync(`${'\0'.repeat(70_001)}é\nb\nc\n`)]],
  ['NULs last', [Buffer.from(`é\r\nb\r\nc\r\n${'\0'.repeat(70_000)}`), Buffer.alloc(9)]],
  ['NULs after an unfinished line', [Buffer.from(`é\nb\nc${'\0'.repeat(999)}`), Buffer.alloc(1)]],
  ['NULs where a line was cut off', [Buffer.from('é\0'), Buffer.alloc(70_000), Buffer.from('b\n\0\0\0c')]],
  ['NULs around UTF-16', [Buffer.alloc(4096), Buffer.from(`\uFEFFé\nb\nc\n${'\0'.repeat(999)}`, 'utf16le')]],
  ['big-endian UTF-16', [Buffer.from('\uFEFFé\nb\nc', 'utf16le').swap16()]],
  ['UTF-16', [Buffer.from('\uFEFFé\r\nb\r\nc', 'utf16le')]],
])('standard input with %s', async (_, chunks) => {
  expect((await Readable.from(readLines(Readable.from(chunks))).toArray()).flat()).toEqual(['é', 'b', 'c']);
});

test.each([
  [gzipSync('a\n'.repeat(1000)).subarray(0, 20), /^stdin: .*cut short/],
  [Buffer.from('PK\x03\x04'), /^stdin: is a zip archive: unpack/],
  [Buffer.from('curl/8\n', 'utf16le'), /^stdin:1: .*UTF-16 without a byte-order mark/],
  [Buffer.from('curl/8\n', 'utf16le').swap16(), /^stdin:1: .*UTF-16 without a byte-order mark/],
])('standard input that cannot be read is refused', async (bytes, message) => {
  await expect(Readable.from(readLines(Readable.from([bytes]))).toArray()).rejects.toThrow(message);
});
