import browser, { type Runtime, type Tabs } from 'webextension-polyfill';
import { timeLimitMs } from '../../../src/survey/bounds.js';
import type { FetchBody, RelayOrder, RelayReply } from '../../relay/fetch-body.js';
import { t } from '../../ui/t.js';

export interface Relay {
  fetchBody: FetchBody;
  close: () => void;
}

/** Opens a tab in the background, next to this one and in its container. Returns the step that closes it. */
export async function openBeside(tab: Tabs.Tab, url: string): Promise<() => Promise<void>> {
  const { windowId, index, cookieStoreId } = tab;
  // Chromium refuses the property even when it is undefined.
  // Shown by survey-reach.test.ts: "a site whose certificate warning was accepted is surveyed".
  const container = cookieStoreId === undefined ? {} : { cookieStoreId };
  const { id = -1 } = await browser.tabs.create({ url, windowId, index: index + 1, active: false, ...container });
  return () => browser.tabs.remove(id).catch(() => undefined);
}

/**
 * Has one of the extension's pages make the requests. Unlike the background, a page has its container's proxy and the
 * certificate exceptions that the user made. `onLost` is called if the user closes it.
 */
export async function openRelay(tab: Tabs.Tab, onLost: () => void): Promise<Relay> {
  const port = await connectBeside(tab);
  const bodies = new Map<string, ReadableStreamDefaultController<Uint8Array>>();
  let isConnected = true;

  function order(message: RelayOrder): void {
    if (isConnected) port.postMessage(message);
  }

  port.onDisconnect.addListener(() => {
    isConnected = false;
    onLost();
  });
  port.onMessage.addListener((message) => {
    const { url, chunk, error } = message as RelayReply;
    const body = bodies.get(url);
    if (chunk !== undefined) return body?.enqueue(Uint8Array.from(atob(chunk), (byte) => byte.charCodeAt(0)));
    bodies.delete(url);
    if (error === undefined) body?.close();
    else body?.error(new Error(error));
  });

  return {
    fetchBody(request, signal) {
      const { url } = request;
      signal.addEventListener('abort', () => order({ abort: url }));
      const start = (body: ReadableStreamDefaultController<Uint8Array>): void => void bodies.set(url, body);
      const cancel = (): void => {
        bodies.delete(url);
        order({ abort: url });
      };
      const body = new ReadableStream<Uint8Array>({ start, cancel });
      order({ request });
      return Promise.resolve(body);
    },
    // The page closes itself when its port does, so that a stopped background leaves no tab behind.
    close() {
      isConnected = false;
      port.disconnect();
    },
  };
}

function connectBeside(tab: Tabs.Tab): Promise<Runtime.Port> {
  const name = `#${crypto.randomUUID()}`;
  const { onConnect } = browser.runtime;
  return new Promise((resolve, reject) => {
    const opened = openBeside(tab, browser.runtime.getURL(`extension/relay/relay.html${name}`));
    const timer = setTimeout(giveUp, timeLimitMs);
    opened.catch(giveUp);
    onConnect.addListener(accept);

    function accept(port: Runtime.Port): void {
      if (port.name !== name) return;
      clearTimeout(timer);
      onConnect.removeListener(accept);
      resolve(port);
    }

    function giveUp(): void {
      clearTimeout(timer);
      onConnect.removeListener(accept);
      opened.then((close) => close(), console.error);
      reject(new Error(t('surveyNoRelay')));
    }
  });
}
