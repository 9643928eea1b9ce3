import { splitPair, splitSetCookie } from './cookies/parse-cookies.js';

export const mask = '•••';

const secretName =
  /authorization|authentication|cookie|token|secret|passw|credential|signature|assertion|[cx]srf|jwt|(?:api|access|auth|private)[-_]?key|sess(?:ion)?[-_]?id|(?:^|[-_])(?:key|auth|session|sid|otp|pwd|ticket|hmac|dpop)$/i;
/** Cache tags, which only look like keys. */
const harmlessName = /^(?:surrogate-key|x-cache-key|access-control-.*)$/;
const secretParameter = /^(?:code|state|sig|saml(?:request|response))$/i;
const parameter = /([?&#;])([\w.-]{1,64})=([^?&#;\s>"]+)/g;
const bearer = /\b(Bearer|Basic) +[\w.~+/-]{8,}=*(?![\w="])/g;
const webToken = /\beyJ[\w.-]{16,}/g;
const userInfo = /\/\/[^\s/@]+@/g;
const attributeName = /^(?:expires|max-age|domain|path|secure|httponly|samesite|partitioned|priority)$/i;

/** A header's value without the secrets in it. */
export function maskValue(lowerCaseName: string, value: string): string {
  if (lowerCaseName === 'cookie') return value.split(';').map(maskPair).join('; ');
  if (lowerCaseName === 'set-cookie') return splitSetCookie(value).map(maskSetCookie).join(', ');
  if (secretName.test(lowerCaseName) && !harmlessName.test(lowerCaseName)) return mask;
  return value
    .replace(parameter, (whole, separator: string, name: string) =>
      secretName.test(name) || secretParameter.test(name) ? `${separator}${name}=${mask}` : whole,
    )
    .replace(bearer, `$1 ${mask}`)
    .replace(webToken, mask)
    .replace(userInfo, `//${mask}@`);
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
