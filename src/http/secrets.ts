import { memoise } from '../text/collections.js';
import { orUndefined } from '../text/input-error.js';
import { splitPair, splitSetCookie } from './cookies.js';
import { leadsToSignIn, sessionStepOf } from './sign-in.js';

export const mask = '•••';

/** A `segment` of a path names what follows it, if that looks like a secret: `/reset/TOKEN` or `/reset?h=TOKEN`. */
type Carrier = 'header' | 'cookie' | 'parameter' | 'segment';

interface SecretName {
  name: RegExp;
  /** Absent where the name holds a secret wherever it stands. */
  only?: Carrier[];
  /** A well-known framework keeps its session or token under it, so it is never a balancer's cookie. */
  isCertain?: true;
  /** The name is also given to harmless things. It counts only in an address, and with a value that passes this. */
  value?: (value: string) => boolean;
}

/** Every name whose value is a secret. */
const secretNames: readonly SecretName[] = [
  {
    name: /^(?:__Host-|__Secure-)?(?:JSESSIONID(?:SSO)?|PHPSESSID|ASP\.NET_SessionId|ASPSESSIONID\w*|\.ASPXAUTH|\.AspNet.*|CFID|CFTOKEN|sessionid|connect\.sid|laravel_session|rack\.session|PLAY_SESSION|S?SESS[\da-f]{32}|wordpress_(?:logged_in|sec)_.*|DokuWiki|csrftoken|[CX]SRF-TOKEN|__RequestVerificationToken.*|NSC_(?:AAA|TMA|TASS|USER|TEMP|PERS|EPAC).*)$/i,
    isCertain: true,
  },
  { name: /authorization|authentication|token|secret|passw|credential|signature|assertion|[cx]srf|jwt/i },
  { name: /(?:api|app|access|auth|private)[-_]?key|sess(?:ion)?[-_]?(?:id|key)/i },
  { name: /(?:^|[-_.])(?:auth|session|sid|otp|pwd|ticket|hmac|dpop|zenid)$|^x-(?:user-|auth-)?pass$/i },
  { name: /cookie|(?:^|[-_.])key$|nonce$|wsse|requestdigest|protection-bypass/i, only: ['header', 'parameter'] },
  {
    name: /^(?:sig|sess|pw|pin|pass(?:code|phrase)?|saml(?:request|response|art)|wresult)$|verifier$/i,
    only: ['parameter'],
  },
  { name: /(?:auth|access|user|device|verification|confirmation|reset|recovery|mfa)[-_]?code$/i, only: ['parameter'] },
  // OAuth's, and not `?state=CA`.
  { name: /^(?:code|state)$/i, only: ['parameter'], value: (value) => !/^[a-z]{1,7}$/i.test(value) },
  { name: /(?:code|state|key|sid)$|auth|sess|cred|bearer|magic|^pat$/i, only: ['parameter'], value: looksSecret },
  { name: /reset|invit|verif|confirm|activat|magic|unsubscribe|recover|forgot|webhook/i, only: ['segment'] },
  { name: /sess|(?:^|[._-])s?sid(?:$|[._-])|auth|login|logged|remember|identity|saml|oidc/i, only: ['cookie'] },
];

/** Cache tags only look like keys. */
const harmlessHeader = /^(?:surrogate-key|x-cache-key|access-control-.*)$/i;

/** `valueInAddress` is given for what stands in an address, where a doubtful name is judged by its value. */
export function isSecretName(name: string, carrier: Carrier, valueInAddress?: string): boolean {
  if (carrier === 'header' && harmlessHeader.test(name)) return false;
  return secretNames.some(
    ({ name: pattern, only, value }) =>
      (only?.includes(carrier) ?? true) &&
      pattern.test(name) &&
      (!value || (valueInAddress !== undefined && value(valueInAddress))),
  );
}

/** Whether a well-known framework keeps its session, sign-in or anti-forgery token under this name. */
export function isKnownSessionCookie(name: string): boolean {
  return secretNames.some((secret) => secret.isCertain && secret.name.test(name));
}

/** Whether the name suggests such a cookie. A balancer's can too, as `sticky-session` does. */
export function isSessionCookie(name: string): boolean {
  return isSecretName(name, 'cookie');
}

/** Whether a text is random enough to be a key, a session's id or a signature, and so no server's name. */
export function looksSecret(piece: string): boolean {
  // An EC2 instance's id is just as random.
  const text = piece.replace(/(?<![a-z\d])i-[\da-f]{17}(?![a-z\d])/i, '');
  const isMixed = text.length >= 20 && /[a-z]/.test(text) && /[A-Z]/.test(text);
  return isMixed || /[\da-f]{16}|[\da-z]{24}|[\da-f]{8}(?:-[\da-f]{4}){3}/i.test(text);
}

/** GitHub, GitLab, Slack, Stripe, Google and Telegram mark their keys, so these are known under any name. */
const markedKey =
  /\b(?:gh[oprsu]_|github_pat_|glpat-|xox[abpr]-|[rs]k_(?:live|test)_|AIza|ya29\.)[\w-]{16,}|(?<=\/bot)\d+:[\w-]{30,}/g;
/** Spares most texts the patterns below. */
const mayHoldSecret = new RegExp(String.raw`[=@(]|eyJ|earer |Basic |Token |":|%3[Dd]|/[\w-]{16}|${markedKey.source}`);
/** `name=value`, wherever it stands. Akamai parts the fields of its token with `~`, and JSON escapes `&`. */
const parameter = /(^|[?&#;,~ ]|%3B|\\u0026)([\w.%[\]-]{1,64}?)(="?|%3D)((?:(?!~\w+=|\\u0026)[^?&#;\s>",]|,(?!\s))+)/gi;
const jsonMember = /"([\w.-]{1,64})" ?: ?"([^"]+)"/g;
/**
 * A long segment or value of a query, and the one or two segments before it. Django puts the user's id between the word
 * and the token. The query of a file such as `reset.css` is left out, since it holds a version.
 */
const afterSegments =
  /(?<=((?:\/[\w-]{1,64}){1,2})(?:\/|(?:\/|\.(?:php|aspx?|jsp|html?))?\?(?:[^\s?#"]{1,200}&)?[\w-]{1,64}=))[\w-]{16,}(?![^/?&#;%\s>"])/g;
/** A segment that is long enough to be a key. A folder of scripts or style sheets is named for its build, and is none. */
const longSegment = /\/([\w-]{16,})(?![^/?&#;%\s>"])(?![^?#\s]{0,200}\.(?:m?js|css)\b)/g;
const inText = [
  /(?<=\b(?:[Bb]earer|Basic) +)[\w.~+/-]{8,}=*(?![\w="])/g,
  /(?<=^Token )[\w.-]{16,}$/g,
  /\beyJ[\w.-]{16,}/g,
  markedKey,
  // A login in an address.
  /(?<=\/\/)[^\s/@?#]+(?=@)/g,
  // ASP.NET without cookies puts its session and its ticket in the path: `/(S(…))/`.
  /(?<=(?:\/\(|\))[SFA]\()[\w-]{16,}(?=\))/g,
];

/** Takes each secret out of an address, or of a text that may hold one, and puts what `replace` gives in its place. */
export function maskText(text: string, replace: (secret: string) => string = () => mask): string {
  if (!mayHoldSecret.test(text)) return text;
  const withoutNamed = text
    .replace(parameter, (whole, ...[separator = '', name = '', equals = '', value = '']: string[]) =>
      isSecretParameter(separator, name, value) ? separator + name + equals + replace(value) : whole,
    )
    .replace(jsonMember, (whole, name: string, value: string) =>
      isSecretName(name, 'parameter', value) ? `${whole.slice(0, -value.length - 1)}${replace(value)}"` : whole,
    )
    .replace(afterSegments, (value, before: string) =>
      looksSecret(value) && before.split('/').some((name) => isSecretName(name, 'segment')) ? replace(value) : value,
    )
    .replace(longSegment, (whole, value: string, place: number, all: string) =>
      isSecretSegment(value, all.slice(all.lastIndexOf('/', place - 1) + 1, place)) ? `/${replace(value)}` : whole,
    );
  return inText.reduce((masked, pattern) => masked.replace(pattern, (secret) => replace(secret)), withoutNamed);
}

/** An id in a path is a secret where the segment before it says so, or where it is far too random for a record's. */
function isSecretSegment(value: string, before: string): boolean {
  return looksSecret(value) && (isLongToken(value) || (before.length <= 64 && namesSecrets(before)));
}

/** As `sessions`, `api-keys`, `login` and `oauth2` do, and `authors` and `tickets` do not. */
const namesSecrets = memoise((segment): boolean => {
  const singular = segment.replace(/(?<!ticket)s$/i, '');
  const step = sessionStepOf('GET', `/${singular}`, '');
  return isSecretName(singular, 'segment') || leadsToSignIn(singular) || step === 'signIn' || step === 'renewal';
});

/**
 * Records are numbered in decimal, in hex, in one letter case, or with fewer than 32 characters. A name such as
 * `GetCustomerOrderHistoryByAccountId` is as long and as mixed as a token, but is mostly words.
 */
function isLongToken(value: string): boolean {
  if (value.length < 32 || (value.match(/[a-z\d][A-Z]/g)?.length ?? 0) < 3 || !/[a-z]/.test(value)) return false;
  return value.replace(/[A-Z]?[a-z]{4,}/g, '').length > value.length / 2;
}

function isSecretParameter(separator: string, name: string, value: string): boolean {
  // A header's own fields, as in `otp-credentials=()`, may list origins.
  const isInAddress = !/^[, ]?$/.test(separator);
  if (!isInAddress && /^[(*]/.test(value)) return false;
  // A redirect to a sign-in page carries the address to return to, with its own parameters.
  const nested = unescapeUrl(value);
  const plainName = unescapeUrl(name).replaceAll('[', '_').replaceAll(']', '');
  return (
    isSecretName(plainName, 'parameter', isInAddress ? nested : undefined) ||
    (nested !== value && maskText(nested) !== nested)
  );
}

/** Undoes percent-encoding, and leaves alone what is malformed. */
export function unescapeUrl(text: string): string {
  return text.replace(/(?:%[\da-f]{2})+/gi, (run) => orUndefined(() => decodeURIComponent(run)) ?? run);
}

const isSecretHeader = memoise((name) => isSecretName(name, 'header'));
const attributeName = /^(?:expires|max-age|domain|path|secure|httponly|samesite|partitioned|priority)$/i;

/** A header's value without the secrets in it. */
export function maskValue(lowerCaseName: string, value: string): string {
  if (lowerCaseName === 'cookie') return value.split(';').map(maskPair).join('; ');
  if (lowerCaseName === 'set-cookie') return splitSetCookie(value).map(maskSetCookie).join(', ');
  return isSecretHeader(lowerCaseName) ? mask : maskText(value);
}

function maskPair(pair: string): string {
  const [name, value] = splitPair(pair);
  // A cookie without a name is all value, and its Base64 padding is no separator.
  return value === undefined || (/^=*$/.test(value) && name.length > 20) ? mask : `${name}=${mask}`;
}

function maskSetCookie(line: string): string {
  const [pair = '', ...attributes] = line.split(';').map((part) => part.trim());
  const shown = attributes.filter(Boolean).map((part) => (attributeName.test(splitPair(part)[0]) ? part : mask));
  return [maskPair(pair), ...shown].join('; ');
}
