import cases from './responses.json' with { type: 'json' };

/**
 * Responses shaped like those of real stacks, with made-up names. They are model-labelled: `server` is the right name
 * or null, `cached` says that it must be marked so, and with `guess` a name marked as unconfirmed is right too.
 * `requestCookie` was set by an earlier page of the site.
 */
export function responseCases(hostname: string) {
  return cases.map((row) => ({ ...row, headers: row.headers.map((line) => line.replace('{host}', hostname)) }));
}
