import type { RequestDetails } from './quirks.js';

type Listener = (details: RequestDetails) => void;

const batchMilliseconds = 100;
/** A burst's first responses may call for more listeners, so batches grow longer only while they stay this full. */
const fullBatch = 10;
const maxBatchMilliseconds = 400;

/**
 * Handling a burst's responses together costs far less than waking for each with cold processor caches. The wrapper that
 * this returns keeps its listeners' events in order, and holds back only the starts and successes that follow another.
 */
export function batchEvents(): (listener: Listener) => Listener {
  let waiting: [Listener, RequestDetails][] = [];
  let isInBurst = false;

  function drain(): void {
    const batch = waiting;
    waiting = [];
    for (const [listener, details] of batch) {
      try {
        listener(details);
      } catch (error) {
        // One that throws must not take the rest with it.
        console.error(error);
      }
    }
  }

  function endBatch(milliseconds: number): void {
    isInBurst = waiting.length > 0;
    const next = waiting.length < fullBatch ? batchMilliseconds : Math.min(2 * milliseconds, maxBatchMilliseconds);
    if (isInBurst) setTimeout(endBatch, next, next);
    drain();
  }

  return (listener) => (details) => {
    waiting.push([listener, details]);
    const { statusCode, error, tabId, type } = details;
    const canWait = (statusCode ?? 200) === 200 && error === undefined && tabId >= 0 && type !== 'main_frame';
    if (!canWait || !isInBurst) drain();
    // A call's start must not hold back its own response.
    if (!canWait || isInBurst || statusCode === undefined) return;
    isInBurst = true;
    setTimeout(endBatch, batchMilliseconds, batchMilliseconds);
  };
}
