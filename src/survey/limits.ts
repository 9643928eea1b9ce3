import { counted } from '../text/words.js';
import { maxBodyBytes, maxCount } from './bounds.js';
import type { Limit, LimitCode, SurveyReport } from './types.js';

// What can stand in a survey's way, and what each reader can do about it.

/** Who a report is worded for. */
export interface Reader {
  kind: 'command' | 'popup';
  /** Lists servers as this reader knows them. */
  list: (servers: readonly string[]) => string;
  /** The survey went with the user's session. */
  signedIn?: boolean;
}

export interface Statement {
  sentence: string;
  /** What to do next. */
  advice?: string;
}

/** A cause, and the advice for each kind of reader. */
export type Wording = { sentence: string } & Partial<Record<Reader['kind'], string | false>>;

export function wordedFor({ kind }: Reader, { sentence, [kind]: advice }: Wording): Statement {
  return advice ? { sentence, advice } : { sentence };
}

export const sendSession = "Send a signed-in session with -H 'Cookie: NAME=VALUE', or survey a public page.";
const pastCache = "Survey a page that is not cached, or go past the cache with the command's --address.";

/** In the order in which to clear them. A sign-in page hides the servers' names too, for example. */
const limits: Record<LimitCode, (limit: Limit, report: SurveyReport, reader: Reader) => Wording> = {
  refused: describeRefusal,
  redirected: describeRefusal,
  'rate-limited': (_, { addresses, wait }) => ({
    sentence: 'The site answered 429 (too many requests), so the survey stopped early.',
    command: `${wait ? 'Have the limiter let this machine through' : 'Add --wait 2m, with which the survey slows down'}${addresses ? '' : ', or go past the limiter with --address'}.`,
    popup: 'Wait a moment, and try fewer requests.',
  }),
  'all-cached': (_, { addresses }) => ({
    sentence: 'A shared cache replayed every answer, so no server was asked.',
    command: `Survey a page that is not cached, or ${addresses ? 'give the addresses of the servers behind the cache' : 'go past the cache with --address'}.`,
    popup: pastCache,
  }),
  'no-names': (_, { groupedBy, groupingCookie = 'affinity', candidates }) => {
    const start = 'No answer named its server';
    if (groupedBy === 'address') return { sentence: `${start}, so the servers are told apart by address.` };
    if (groupedBy === 'cookie')
      return { sentence: `${start}, so the servers are told apart by their ${groupingCookie} cookie.` };
    return {
      sentence: `${start}.`,
      command: candidates?.[0]
        ? `Try --header ${candidates[0].header}.`
        : 'To tell the servers apart, have each send X-ResponseOrigin, give a header that names them with --header NAME, or give each with --address.',
      popup:
        !candidates &&
        "To tell the servers apart, have each send X-ResponseOrigin, choose a header under Headers, or give each to the command's --address.",
    };
  },
  'one-server': (_, { addresses, groupedBy }, { signedIn }) => ({
    sentence: `Only one server was seen.${groupedBy === 'name' ? " If there are more, its name may be the balancer's own." : ''}`,
    command: addresses
      ? 'Give each of the others with a further --address.'
      : 'Balancing by client address, a CDN or a cache can hide the others: give each node with --address.',
    popup: signedIn
      ? "The balancer may pick by your session's cookie or by your address."
      : "The balancer may pick by your address, or a CDN may hold one connection to the farm. The command's --address reaches each server directly.",
  }),
  'too-few-samples': ({ servers = [] }, { demands, wait, completed }, { list }) => ({
    sentence: `There were too few samples to compare${servers.length > 0 ? ` ${list(servers)}` : ''}.`,
    command:
      demands?.count !== undefined && demands.count < maxCount
        ? 'Leave out --count, or raise it.'
        : !wait && (completed >= maxCount ? 'Add --wait 2m, whose rounds add up.' : 'Run the survey again.'),
    popup: 'Survey again with more requests.',
  }),
  'some-cached': () => ({
    sentence: 'A shared cache replayed some answers. They count for the server that filled it, and are not compared.',
    popup: pastCache,
  }),
  'body-undecoded': ({ detail = 'an encoding' }) => ({
    sentence: `The body is compressed with ${detail}, which this command cannot decode, so bodies were not compared.`,
    command: "Ask for another encoding with -H 'Accept-Encoding: gzip'.",
  }),
  'body-varies': () => ({
    sentence: 'Too little of the body is the same from one request to the next, so bodies were not compared.',
    command: 'Survey a steadier page.',
    popup: 'Survey a steadier page, or have each server send its build in a header.',
  }),
  'body-capped': () => ({
    sentence: `Large bodies were not compared in full: at most the first ${maxBodyBytes / 2 ** 20} MB of each.`,
    popup: 'Survey a smaller page.',
  }),
  'files-refused': ({ detail = 'a file' }) => ({
    sentence: `The page needs ${detail}, which the survey was refused or redirected for on every server.`,
    command:
      "If visitors do get it, send what their browser does, such as -H 'Referer: …'. Otherwise excuse it with --ignore PATH.",
  }),
  'files-capped': ({ count = 0, detail }, { filesChecked = 0 }) => ({
    sentence: `The survey stopped at ${counted(filesChecked, 'file')}, and left at least ${count} unchecked: ${detail}.`,
    command: 'Raise --max-files.',
    popup: "The command's --max-files raises that bound.",
  }),
  'files-unchecked': ({ count = 0, detail }, { state, addresses }) => ({
    sentence: `${counted(count, 'file')} could not be checked on every server: ${detail}.`,
    command:
      state === 'done' &&
      `A cache or the size may stand in the way. ${addresses ? 'Excuse' : 'Give each server with --address, or excuse'} a file with --ignore PATH.`,
  }),
  'files-absent': ({ detail }) => ({
    sentence: `No server gives ${detail}. The page can work without, so that is no fault.`,
  }),
  'files-ignored': ({ count = 0, detail }) => ({ sentence: `--ignore left out ${counted(count, 'file')}: ${detail}.` }),
};

export const limitCodes = Object.keys(limits) as LimitCode[];

export function wordingOf(limit: Limit, report: SurveyReport, reader: Reader): Wording {
  return limits[limit.code](limit, report, reader);
}

export function describeLimit(limit: Limit, report: SurveyReport, reader: Reader): Statement {
  return wordedFor(reader, wordingOf(limit, report, reader));
}

export function describeUnseen({ unseenShare }: SurveyReport): string {
  return unseenShare === undefined
    ? 'The farm may have servers that this survey did not reach.'
    : `A server with under ${Math.ceil(100 * unseenShare)}% of the traffic could have been missed.`;
}

export function isRefusal({ code }: Limit): boolean {
  return code === 'redirected' || code === 'refused';
}

/** Until the popup's survey is signed in, the button that offers that is its advice. */
function describeRefusal(
  { code, cause, status, detail }: Limit,
  { addresses }: SurveyReport,
  { signedIn }: Reader,
): Wording {
  const brackets = detail ? ` (${detail})` : '';
  const refused = `The site refused the requests with ${status ?? 'a 4xx status'}.`;
  const popup =
    signedIn && 'It was turned away although it was signed in. Reload the page to see whether you still are.';
  if (cause === 'challenge') {
    return {
      sentence: `A bot challenge${brackets} answered in place of the site.`,
      command: `Have it let the survey through${addresses ? '' : ', or go to the servers themselves with --address'}.`,
      popup: "Let this computer past the challenge, or survey the servers' own addresses with the command's --address.",
    };
  }
  if (code === 'redirected') {
    if (cause === 'loop') {
      return {
        sentence:
          'The page redirects to itself, perhaps to set a cookie, or because it takes the request for plain HTTP.',
        command: "Send what it waits for, with -H 'Cookie: NAME=VALUE' or -H 'X-Forwarded-Proto: https'.",
        popup,
      };
    }
    if (cause === 'sign-in')
      return { sentence: `Every answer was a redirect to a sign-in page${brackets}.`, command: sendSession, popup };
    const advice = `Survey ${detail ?? 'the address that it leads to'} instead.`;
    return {
      sentence: 'Every answer was a redirect, which a survey does not follow.',
      command: advice,
      popup: popup || advice,
    };
  }
  if (status === 407)
    return {
      sentence: `${refused} A proxy asks for credentials.`,
      command: 'Give them in --proxy USER:PASSWORD@HOST:PORT.',
    };
  if (cause === 'credentials') {
    const how = /^basic$/i.test(detail ?? '') ? 'as USER:PASSWORD@ in the address, or with' : 'with';
    return {
      sentence: `${refused} It asks for HTTP credentials${brackets}.`,
      command: `Give valid ones ${how} -H 'Authorization: …'.`,
      popup:
        signedIn &&
        "The browser holds none that the site accepts. A token that the page's script sends can be given to the command with -H.",
    };
  }
  if (cause === 'not-found')
    return { sentence: `The site answered ${status ?? 404}: there is no such page.`, command: 'Check the address.' };
  const command =
    cause === 'sign-in'
      ? `The page may need a sign-in. ${sendSession}`
      : 'Check the address, and send any header that the page needs with -H.';
  return { sentence: refused, command, popup };
}
