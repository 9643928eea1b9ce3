import type { Responded } from './facts.js';

const shownType = /^(text\/(?!csv)|image\/|video\/|audio\/|multipart\/)|xml|json|pdf|javascript/i;

/** A browser that decides to show a response of an unusual type does so at once. */
const sniffingMilliseconds = 2000;

/** Firefox never says that a response became a download, so its headers have to. */
export function canBecomePage(response: Responded, committedAt: number): boolean {
  const header = (name: string): string | undefined =>
    response.headers.find((candidate) => candidate.name.toLowerCase() === name)?.value;

  if (response.status === 204 || response.status === 205) return false;
  if (response.status >= 300) return true;
  if (/^\s*attachment/i.test(header('content-disposition') ?? '')) return false;
  return shownType.test(header('content-type') ?? '') || committedAt - response.time < sniffingMilliseconds;
}
