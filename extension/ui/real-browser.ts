import { builtInProvider } from '../../src/capabilities/built-in/built-in-provider.js';
import type { Detection, RequestHeaders } from '../../src/capabilities/provider.js';
import { t } from './t.js';

const has = (name: string) => (): boolean => name in globalThis;
const isKnownTag = (tag: string) => (): boolean => !(document.createElement(tag) instanceof HTMLUnknownElement);

/**
 * Each answers at once, since the popup runs them too. Service workers have no test, because Firefox hides them from
 * extensions' pages, and formats have none, because the request's own headers prove them.
 * Shown by browser-quirks.test.ts: "service workers on an extension’s page".
 */
const featureTests: Record<string, () => boolean> = {
  cookies: () => navigator.cookieEnabled,
  javascript: () => matchMedia('(scripting: enabled)').matches,
  frames: isKnownTag('frameset'),
  tables: isKnownTag('table'),
  backgroundsounds: isKnownTag('bgsound'),
  javaapplets: isKnownTag('applet'),
  vbscript: has('VBArray'),
  activexcontrols: has('ActiveXObject'),
  esmodules: () => HTMLScriptElement.supports('module'),
  importmaps: () => HTMLScriptElement.supports('importmap'),
  webassembly: has('WebAssembly'),
  fetch: has('fetch'),
  websockets: has('WebSocket'),
  serversentevents: has('EventSource'),
  webcomponents: has('customElements'),
  webauthn: has('PublicKeyCredential'),
  cssgrid: () => CSS.supports('display', 'grid'),
  csscontainerqueries: () => CSS.supports('container-type', 'size'),
  lazyloading: () => 'loading' in HTMLImageElement.prototype,
};

export function isThisBrowser(headers: RequestHeaders): boolean {
  return headers.get('user-agent') === navigator.userAgent;
}

/** What sent a request: built-in detection, corrected by tests in this page where the agent is this browser's own. */
export function realBrowser(headers: RequestHeaders): Detection {
  const detection = builtInProvider.detect(headers, { explain: true });
  if (!isThisBrowser(headers)) return detection;
  for (const [capability, test] of Object.entries(featureTests)) {
    detection.capabilities.set(capability, test());
    detection.sources.set(capability, { definition: t('benchFeatureTest') });
  }
  return detection;
}
