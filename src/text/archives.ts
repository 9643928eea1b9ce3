const archives: [name: string, signature: string, place: number][] = [
  ['a zip archive', 'PK\x03\x04', 0],
  ['an empty zip archive', 'PK\x05\x06', 0],
  ['a 7-Zip archive', '7z\xbc\xaf', 0],
  ['a RAR archive', 'Rar!\x1a', 0],
  ['a tar archive', 'ustar\0', 257],
  ['a tar archive', 'ustar  \0', 257],
  ['a bzip2 archive', '1AY&SY', 4],
  ['an xz archive', '\xfd7zXZ', 0],
  ['a Zstandard archive', '\x28\xb5\x2f\xfd', 0],
];

/** Names the kind of archive, other than gzip, that starts with these bytes. */
export function sniffArchive(head: Uint8Array): string | undefined {
  const start = String.fromCharCode(...head.subarray(0, 300));
  return archives.find(([, signature, place]) => start.startsWith(signature, place))?.[0];
}

export function isGzip([first, second]: Uint8Array): boolean {
  return first === 0x1f && second === 0x8b;
}
