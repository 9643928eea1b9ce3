import type { Responded } from './facts.js';

/** With no type, or an unknown one, the browser looks at the content. */
const shownType = /^(text\/(?!csv)|image\/|video\/|audio\/|multipart\/|\*\/|$)|xml|json|pdf|script|ogg|mp4|unknown/i;

/** Firefox never says that a response became a download, so its headers have to. */
export function canBecomePage({ status, headers }: Responded): boolean {
  const header = (name: string): string => headers.find((other) => other.name.toLowerCase() === name)?.value ?? '';
  if (status === 204 || status === 205) return false;
  return (
    status >= 300 || (!/^attachment/i.test(header('content-disposition')) && shownType.test(header('content-type')))
  );
}
