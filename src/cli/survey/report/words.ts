const conjunction = new Intl.ListFormat('en-GB');

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

export function listed(items: readonly string[]): string {
  return conjunction.format(items);
}

/** A list of names with the form of a verb that fits it. */
export function subject(names: readonly string[], singular: string, plural: string): string {
  return `${listed(names)} ${names.length === 1 ? singular : plural}`;
}
