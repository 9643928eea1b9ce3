/** The encoding that a file's first bytes mark, show or declare. Without one it is UTF-8 or Windows-1252. */
export function sniffEncoding(head: Uint8Array): string | undefined {
  const [first, second, third] = head;
  if (first === 0xef && second === 0xbb && third === 0xbf) return 'utf-8';
  if (first === 0xff && second === 0xfe) return 'utf-16le';
  if (first === 0xfe && second === 0xff) return 'utf-16be';
  return unmarkedUtf16(head) ?? declaredEncoding(head);
}

/** These formats are mostly ASCII, so in UTF-16 most characters have a zero for one of their two bytes. */
function unmarkedUtf16(head: Uint8Array): string | undefined {
  const mostlyZero = (parity: number): boolean =>
    head.filter((byte, index) => byte === 0 && index % 2 === parity).length > head.length / 4;
  if (mostlyZero(1)) return 'utf-16le';
  return mostlyZero(0) ? 'utf-16be' : undefined;
}

function declaredEncoding(head: Uint8Array): string | undefined {
  const start = String.fromCharCode(...head.subarray(0, 200));
  const declared = /^\s*<\?xml\s[^>]*?encoding\s*=\s*["']([\w.:-]+)["']/.exec(start)?.[1];
  // Editors save in another encoding and leave these two declarations as they were.
  return declared === undefined || /^utf-?(?:8|16)/i.test(declared) ? undefined : declared;
}
