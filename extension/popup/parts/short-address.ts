/** An address without its query, fragment, credentials or `;jsessionid=…`, any of which may be a secret. */
export function bareAddress({ origin, pathname }: URL): string {
  return origin + pathname.replace(/;[^/]*/g, '');
}

/** The same, and without the host where it is the page's. */
export function shortAddress(address: URL, page: URL | undefined): string {
  const path = bareAddress(address).slice(address.origin.length);
  return address.host === page?.host ? path : address.host + path;
}
