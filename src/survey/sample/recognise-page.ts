import { isSuccess } from '../../http/responses.js';
import type { Sample } from './sample.js';

interface Challenge {
  by: string;
  /** Matches `name: value`. */
  header?: RegExp;
  page?: RegExp;
  /** It can come with a 2xx. The others' marks are also in ordinary pages that they protect. */
  looksFine?: true;
}

const challenges: readonly Challenge[] = [
  { by: 'Cloudflare', header: /^cf-mitigated: challenge/, page: /_cf_chl_opt|cf-browser-verification/ },
  { by: 'AWS WAF', header: /^x-amzn-waf-action: (?:challenge|captcha)/ },
  { by: 'Vercel', header: /^x-vercel-mitigated: challenge/ },
  { by: 'SiteGround', header: /^sg-captcha: challenge/ },
  { by: 'DataDome', page: /captcha-delivery\.com/ },
  { by: 'HUMAN', page: /px-captcha/ },
  { by: 'DDoS-Guard', page: /ddos-guard\/js-challenge/ },
  { by: 'Imperva', page: /Incapsula incident ID/, looksFine: true },
  { by: 'Sucuri', page: /sucuri_cloudproxy_js=/, looksFine: true },
  { by: 'Anubis', page: /<script id="anubis_challenge"/, looksFine: true },
  { by: '', page: /<title>Just a moment|checking your browser|(?:verify|prove) (?:that )?you(?: a|')re (?:a )?human/i },
];

/** A challenge is a small page. */
const maxChallengeLength = 100_000;
/** Even a page with its styles inline has shown its navigation by then. */
export const recognisedBytes = 200_000;

/** Whose bot challenge a response is: `''` if that is unknown, and `undefined` if it is none. */
export function findChallenge(status: number, headers: ReadonlyMap<string, string>, text: string): string | undefined {
  const lines = [...headers].map(([name, value]) => `${name}: ${value}`);
  const isSmall = text.length < maxChallengeLength;
  return challenges.find(
    ({ header, page, looksFine }) =>
      lines.some((line) => header?.test(line)) || (isSmall && (looksFine ?? !isSuccess(status)) && page?.test(text)),
  )?.by;
}

/** A page for changing one's password has a password field too, but it also has a way to sign out. */
export function readSession(text: string): Sample['session'] {
  if (/(?:(?:log|sign)|(?<![a-z])(?:log|sign)[ _-])(?:out|off)(?![a-z])/i.test(text)) return 'in';
  if (/ type=["']?password/i.test(text)) return 'form';
  return /(?:(?:log|sign)|(?<![a-z])(?:log|sign)[ _-])in(?![a-z])/i.test(text) ? 'out' : undefined;
}
