const sessionName =
  /sess|(?:^|[._-])s?sid(?:$|[._-])|token|auth|[cx]srf|jwt|login|logged|remember|identity|secret|passw|saml|oidc|^cfid$|^\.aspnet|^NSC_(?:AAA|TMA|TASS|USER|TEMP|PERS|EPAC)/i;

/** Whether the name is that of a well-known session, sign-in or anti-forgery cookie. */
export function isSessionCookie(name: string): boolean {
  return sessionName.test(name);
}

/** Whether a piece of a session cookie is random enough to be its id or signature, and so no server's name. */
export function looksSecret(text: string): boolean {
  const isMixed = text.length >= 20 && /[a-z]/.test(text) && /[A-Z]/.test(text);
  return isMixed || /[\da-f]{16}|[\da-z]{24}|[\da-f]{8}(?:-[\da-f]{4}){3}/i.test(text);
}
