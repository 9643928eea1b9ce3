import { noSeenNames, withSeenNames } from '../../origin/seen-names.js';
import { nameServer } from '../../origin/name-server.js';
import type { Evidence, NameRule, Naming } from '../../origin/types.js';
import { largestGroup } from '../../text/collections.js';
import { maxHeldBytes, usualHeldBytes } from '../bounds.js';
import { findOwnHits } from './own-caches.js';
import type { Body, Sample } from './sample.js';

/** A survey's samples. It names their servers by all that they show together, and bounds the memory of their bodies. */
export class SampleLog {
  readonly samples: Sample[] = [];
  readonly #address: URL;
  readonly #rules: readonly NameRule[];
  #seenNames = noSeenNames;
  /** By hash, so that equal bodies share one text. */
  readonly #held = new Map<string, { text: string; bytes: number; users: number }>();
  #heldBytes = 0;
  #room = usualHeldBytes;

  constructor(url: string, rules: readonly NameRule[]) {
    this.#address = new URL(url);
    this.#rules = rules;
  }

  add(sample: Sample, readText?: () => string): void {
    const { sightings } = this.#seenNames;
    const naming = this.name(sample);
    this.samples.push(sample);
    this.#seenNames = withSeenNames(this.#seenNames, this.#address, { ...this.#evidenceOf(sample), ...naming });
    // A second value confirms the first, and shows which tier's names are the servers'.
    if (this.#seenNames.sightings !== sightings) for (const earlier of this.samples) this.name(earlier);
    if (this.samples.some(({ isHit }) => isHit)) {
      const own = findOwnHits(this.samples);
      for (const each of this.samples) each.replayed = each.isHit === true && !own.has(each);
    }

    // A server needs a text from before the pause and one from after it, and a character may take two bytes.
    const servers = new Set(this.samples.map(({ server, address }) => server ?? address)).size;
    this.#room = Math.min(maxHeldBytes, Math.max(this.#room, 4 * servers * (sample.body?.bytes ?? 0)));
    if (sample.body && readText && this.#deservesRoom(sample, sample.body)) this.#hold(sample.body, readText);
    while (this.#heldBytes > this.#room) this.#dropOneText();
  }

  /** Fills in who answered. */
  name(sample: Sample): Naming {
    const naming = nameServer(this.#evidenceOf(sample), this.#rules);
    sample.naming = naming.server;
    sample.server = naming.server?.name;
    sample.isHit = naming.replayed !== undefined;
    sample.replayed = sample.isHit;
    sample.tried = naming.tried;
    return naming;
  }

  #evidenceOf({ headerList: headers, affinityCookies: cookies, status }: Sample): Evidence {
    return { headers, cookies, status, fromCache: false, address: this.#address, seenNames: this.#seenNames };
  }

  /** Once memory is short, a text is taken only in place of one from a server that has more. */
  #deservesRoom(sample: Sample, { hash, bytes }: Body): boolean {
    if (this.#held.has(hash) || this.#heldBytes + 2 * bytes <= this.#room) return true;
    const own = this.#holders().filter((holder) => shareOf(holder) === shareOf(sample));
    return own.length + 1 < largestGroup(this.#holders(), shareOf).length || own.length === 0;
  }

  #hold(body: Body, readText: () => string): void {
    let entry = this.#held.get(body.hash);
    if (!entry) {
      const text = readText();
      // One character beyond Latin-1 makes the whole text take two bytes for each.
      entry = { text, bytes: text.length * (/[\u0100-\uffff]/.test(text) ? 2 : 1), users: 0 };
      this.#held.set(body.hash, entry);
      this.#heldBytes += entry.bytes;
    }
    entry.users++;
    body.text = entry.text;
  }

  #dropOneText(): void {
    const body = largestGroup(this.#holders(), shareOf).at(-1)?.body;
    const entry = body && this.#held.get(body.hash);
    if (!entry) return;
    body.text = undefined;
    if (--entry.users > 0) return;
    this.#held.delete(body.hash);
    this.#heldBytes -= entry.bytes;
  }

  #holders(): Sample[] {
    return this.samples.filter(({ body }) => body?.text !== undefined);
  }
}

/** Each server has an equal share of the memory, both before the survey's pause and after it. */
function shareOf({ server, address, status, replayed, round }: Sample): string {
  return [server, address, status, replayed, round].join();
}
