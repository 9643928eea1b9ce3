import { legacyHookDecode } from '@exodus/bytes/encoding-browser.js';
import sniffEncoding from 'html-encoding-sniffer';

/** A body as a browser reads it: by its byte order mark, its `charset` or its `<meta>`. Without those, it is UTF-8. */
export function decodeText(content: Uint8Array, contentType = ''): string {
  const transportLayerEncodingLabel = /;\s*charset="?([^\s";]+)/i.exec(contentType)?.[1];
  // Only HTML declares its encoding in a `<meta>`. A script that quotes one does not.
  const xml = contentType !== '' && !/^\s*text\/html/i.test(contentType);
  const options = { transportLayerEncodingLabel, xml, defaultEncoding: 'UTF-8' };
  return legacyHookDecode(content, sniffEncoding(content, options));
}
