/** A map that forgets its oldest entry once it is full, for what is kept of events whose end may never be heard. */
export class BoundedMap<Value> extends Map<string, Value> {
  constructor(private readonly limit: number) {
    super();
  }

  override set(key: string, value: Value): this {
    if (super.set(key, value).size > this.limit) this.delete(this.keys().next().value as string);
    return this;
  }

  /** Removes an entry, and returns its value. */
  take(key: string): Value | undefined {
    const value = this.get(key);
    if (value !== undefined) this.delete(key);
    return value;
  }
}
