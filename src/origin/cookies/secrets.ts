const sessionName =
  /sess|(?:^|[._-])s?sid(?:$|[._-])|token|auth|[cx]srf|jwt|login|logged|remember|identity|secret|passw|saml|oidc|^cfid$|^\.aspnet|^NSC_(?:AAA|TMA|TASS|USER|TEMP|PERS|EPAC)/i;

const knownSessionName =
  /^(?:__Host-|__Secure-)?(?:JSESSIONID(?:SSO)?|PHPSESSID|ASP\.NET_SessionId|ASPSESSIONID\w*|\.ASPXAUTH|\.AspNet.*|CFID|CFTOKEN|sessionid|connect\.sid|laravel_session|rack\.session|PLAY_SESSION|S?SESS[\da-f]{32}|wordpress_(?:logged_in|sec)_.*|DokuWiki|csrftoken|[CX]SRF-TOKEN|__RequestVerificationToken.*|NSC_(?:AAA|TMA|TASS|USER|TEMP|PERS|EPAC).*)$/i;

/** Whether a well-known framework keeps its session, sign-in or anti-forgery token under this name. */
export function isKnownSessionCookie(name: string): boolean {
  return knownSessionName.test(name);
}

/** Whether the name suggests such a cookie. A balancer's can too, as `sticky-session` does. */
export function isSessionCookie(name: string): boolean {
  return sessionName.test(name) || isKnownSessionCookie(name);
}

/** Whether a piece of a session cookie is random enough to be its id or signature, and so no server's name. */
export function looksSecret(text: string): boolean {
  const isMixed = text.length >= 20 && /[a-z]/.test(text) && /[A-Z]/.test(text);
  return isMixed || /[\da-f]{16}|[\da-z]{24}|[\da-f]{8}(?:-[\da-f]{4}){3}/i.test(text);
}
