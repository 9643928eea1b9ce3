import { maxHeldBytes } from './bounds.js';
import type { Sample } from './sample.js';

/** A survey's samples. It holds a body's text only once a server has repeated it, since no other is compared. */
export class SampleLog {
  readonly samples: Sample[] = [];
  readonly texts = new Map<string, string>();
  #heldBytes = 0;

  add({ body, ...sample }: Sample): void {
    if (!body) {
      this.samples.push(sample);
      return;
    }
    const { text, ...summary } = body;
    const isRepeat = this.samples.some((other) => other.server === sample.server && other.body?.hash === body.hash);
    if (isRepeat && text !== undefined && !this.texts.has(body.hash) && this.#heldBytes + body.bytes <= maxHeldBytes) {
      this.texts.set(body.hash, text);
      this.#heldBytes += body.bytes;
    }
    this.samples.push({ ...sample, body: summary });
  }
}
