import { type Answer, fileAt, type Recording } from './record.js';

// The ways in which one copy of a recorded application differs from the others. Each takes an address and its answer.

export type Change = (address: string, answer: Answer) => Answer;

export const notFound: Answer = {
  status: 404,
  headers: { 'content-type': 'text/html' },
  body: Buffer.from('<h1>Not Found</h1>'),
};
const daySeconds = 86_400;

export function without(file: string): Change {
  return (address, answer) => (fileAt(address) === fileAt(file) ? notFound : answer);
}

export function withEdited(file: string): Change {
  return (address, answer) => {
    const type = String(answer.headers['content-type']);
    const edit = /script/.test(type) ? '\n;void 0' : /css/.test(type) ? '\nb{top:0}' : '\n';
    return fileAt(address) === fileAt(file)
      ? { ...answer, body: Buffer.concat([answer.body, Buffer.from(edit)]) }
      : answer;
  };
}

/** The same bytes with later validators, as a web server makes them of a file's time. */
export function addedADayLater(): Change {
  return (_address, answer) => {
    const { etag, 'last-modified': modified } = answer.headers;
    if (!modified) return answer;
    const later = Date.parse(String(modified)) + 1000 * daySeconds;
    const validators = {
      'last-modified': new Date(later).toUTCString(),
      ...(etag && { etag: `"${later.toString(16)}"` }),
    };
    return { ...answer, headers: { ...answer.headers, ...validators } };
  };
}

/** It repeats one answer for the page, tokens and all, and sets no cookie. */
export function withPageCache({ url }: Recording, stored: Answer): Change {
  const headers = Object.fromEntries(Object.entries(stored.headers).filter(([name]) => name !== 'set-cookie'));
  return (address, answer) =>
    address === url ? { ...stored, headers: { ...headers, 'x-cache-status': 'HIT' } } : answer;
}
