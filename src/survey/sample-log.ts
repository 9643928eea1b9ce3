import { noObservations } from '../origin/observations.js';
import { nameServer } from '../origin/read-origin.js';
import type { Evidence, NameRule, Naming } from '../origin/types.js';
import { observe } from '../sites/observe.js';
import { maxHeldBytes } from './bounds.js';
import { largestGroup, type Body, type Sample } from './sample.js';

/** A survey's samples. It names their servers by all that they show together, and bounds the memory of their bodies. */
export class SampleLog {
  readonly samples: Sample[] = [];
  readonly #address: URL;
  readonly #rules: readonly NameRule[];
  #observed = noObservations;
  /** By hash, so that equal bodies share one text. */
  readonly #held = new Map<string, { text: string; bytes: number; users: number }>();
  #heldBytes = 0;

  constructor(url: string, rules: readonly NameRule[]) {
    this.#address = new URL(url);
    this.#rules = rules;
  }

  add(sample: Sample): void {
    const { sightings } = this.#observed;
    const naming = this.name(sample);
    this.samples.push(sample);
    this.#observed = observe(this.#observed, this.#address, { ...this.#evidenceOf(sample), ...naming });
    // A second value confirms the first, and shows which tier's names are the servers'.
    if (this.#observed.sightings !== sightings) for (const earlier of this.samples) this.name(earlier);

    if (sample.body) this.#hold(sample.body);
    while (this.#heldBytes > maxHeldBytes) this.#dropOneText();
  }

  /** Fills in who answered. */
  name(sample: Sample): Naming {
    const naming = nameServer(this.#evidenceOf(sample), this.#rules);
    sample.naming = naming.server;
    sample.server = naming.server?.name;
    sample.replayed = naming.replayed !== undefined;
    return naming;
  }

  #evidenceOf({ headerList: headers, affinityCookies: cookies, status }: Sample): Evidence {
    return { headers, cookies, status, fromCache: false, address: this.#address, observed: this.#observed };
  }

  #hold(body: Body): void {
    const { hash, text } = body;
    if (text === undefined) return;
    // One character beyond Latin-1 makes the whole text take two bytes for each.
    const entry = this.#held.get(hash) ?? { text, bytes: text.length * (text.length === body.bytes ? 1 : 2), users: 0 };
    if (entry.users++ === 0) this.#heldBytes += entry.bytes;
    this.#held.set(hash, entry);
    body.text = entry.text;
  }

  /** Takes it from the server that has the most, and keeps that server's first and last, which lie furthest apart. */
  #dropOneText(): void {
    const holders = largestGroup(
      this.samples.filter(({ body }) => body?.text !== undefined),
      ({ server, address, status, replayed }) => [server, address, status, replayed].join(),
    );
    // At random, since taking every nth could leave a round robin without names with one server's alone.
    const body = holders[holders.length > 2 ? 1 + Math.floor(Math.random() * (holders.length - 2)) : 0]?.body;
    const entry = body && this.#held.get(body.hash);
    if (!entry) return;
    body.text = undefined;
    if (--entry.users > 0) return;
    this.#held.delete(body.hash);
    this.#heldBytes -= entry.bytes;
  }
}
