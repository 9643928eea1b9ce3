// Makes a survey's requests from a tab, for a background that cannot go the surveyed tab's way itself.
import browser from 'webextension-polyfill';
import { maxFileBytes } from '../../src/survey/bounds.js';
import { messageOf } from '../../src/text/input-error.js';
import { t } from '../ui/t.js';
import { fetchBody, type RelayOrder, type RelayReply, type SurveyRequest } from './fetch-body.js';

const port = browser.runtime.connect({ name: location.hash });
const inFlight = new Map<string, AbortController>();

document.title = t('relayTitle');
document.querySelector('h1')?.append(t('relayTitle'));
document.querySelector('p')?.append(t('relayHelp'));

port.onMessage.addListener((message) => {
  const order = message as RelayOrder;
  if ('abort' in order) inFlight.get(order.abort)?.abort();
  else void relay(order.request);
});
port.onDisconnect.addListener(() => void closeThisTab());

async function relay(request: SurveyRequest): Promise<void> {
  const { url } = request;
  const reply = (message: Omit<RelayReply, 'url'>): void => port.postMessage({ url, ...message });
  const controller = new AbortController();
  inFlight.set(url, controller);
  try {
    const reader = (await fetchBody(request, controller.signal))?.getReader();
    for (let sent = 0; reader && sent <= maxFileBytes;) {
      const { done, value } = await reader.read();
      if (done) break;
      sent += value.length;
      reply({ chunk: btoa(Array.from(value, (byte) => String.fromCharCode(byte)).join('')) });
    }
    reply({});
  } catch (error) {
    reply({ error: messageOf(error) });
  } finally {
    // Hangs up on a body that is longer than a survey reads.
    controller.abort();
    inFlight.delete(url);
  }
}

async function closeThisTab(): Promise<void> {
  const { id } = await browser.tabs.getCurrent();
  if (id !== undefined) await browser.tabs.remove(id);
}
