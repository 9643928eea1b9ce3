/** Each modern capability, and its entry in browser-compat-data. */
export const featurePaths = {
  webp: 'mediatypes.image.webp',
  avif: 'mediatypes.image.avif',
  jpegxl: 'mediatypes.image.jxl',
  brotli: 'http.headers.Content-Encoding.br',
  zstd: 'http.headers.Content-Encoding.zstd',
  esmodules: 'html.elements.script.type.module',
  importmaps: 'html.elements.script.type.importmap',
  asyncfunctions: 'javascript.statements.async_function',
  webassembly: 'webassembly.api',
  fetch: 'api.fetch',
  websockets: 'api.WebSocket',
  serversentevents: 'api.EventSource',
  serviceworkers: 'api.ServiceWorker',
  webcomponents: 'api.CustomElementRegistry',
  webauthn: 'api.PublicKeyCredential',
  webgl2: 'api.WebGL2RenderingContext',
  cssgrid: 'css.properties.grid-template-areas',
  csscontainerqueries: 'css.at-rules.container',
  woff2: 'css.at-rules.font-face.WOFF_2',
  lazyloading: 'html.elements.img.loading',
  samesitecookies: 'http.headers.Set-Cookie.SameSite',
  clienthints: 'http.headers.Sec-CH-UA',
} as const;

export const supportBrowsers = [
  'chrome',
  'chrome_android',
  'webview_android',
  'edge',
  'firefox',
  'firefox_android',
  'safari',
  'safari_ios',
  'webview_ios',
  'ie',
  'opera',
] as const;

export type SupportBrowser = (typeof supportBrowsers)[number];

/** Version ranks. Between the two, support is partial or unrecorded; `null` is "not in full in any release". */
export type SupportRange = [absentBefore: number, presentFrom: number | null];

/** `ranges` are in the order of `featurePaths`. */
export type SupportTable = Record<SupportBrowser, { firstRelease: number; ranges: SupportRange[] }>;

/** A number that sorts as versions do: 17.4 is 1704. */
export function versionRank(version: string): number {
  const [major = 0, minor = 0] = version.split(/[._]/).map((part) => parseInt(part) || 0);
  return major * 100 + Math.min(minor, 99);
}
