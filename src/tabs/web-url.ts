/** The address, if it is one that a web server answers. */
export function webUrl(url: string): URL | undefined {
  return /^https?:\/\//.test(url) && URL.canParse(url) ? new URL(url) : undefined;
}
