import { maxBodyBytes } from '../../survey/bounds.js';
import type { Limit, LimitCode } from '../../survey/types.js';

const descriptions: Record<LimitCode, string> = {
  'rate-limited': 'Stopped early: the site answered 429 (too many requests).',
  'no-names': 'No answer named its server. If one of the headers does, give it with --header NAME.',
  'all-cached': 'A shared cache replayed every answer, so no server was asked. Try an address that is not cached.',
  'some-cached':
    'A shared cache replayed some answers. They count for the server that filled it, and are not compared.',
  'one-server': 'Only one server was seen. Balancing by client address, a CDN or a cache can hide the others.',
  'too-few-samples': 'Too few samples to compare (raise --count)',
  redirected: 'Every answer was a redirect, which a survey does not follow. Try the address that it leads to.',
  refused: 'Every answer had a 4xx status. Check the address, and that the page needs no sign-in.',
  'body-varies': 'The body changes from one request to the next, so bodies were not compared.',
  'body-capped': `Large bodies were not compared in full: at most the first ${maxBodyBytes / 2 ** 20} MB of each.`,
};

export function describeLimit({ code, servers }: Limit): string {
  return servers ? `${descriptions[code]}: ${servers.join(', ')}.` : descriptions[code];
}
