/** Entries are found by what they hold, since another page may have moved them. */
function indexOfEntry<Entry>(list: readonly Entry[], entry: Entry | undefined): number {
  const wanted = JSON.stringify(entry);
  return list.findIndex((other) => JSON.stringify(other) === wanted);
}

export function withoutEntry<Entry>(list: readonly Entry[], entry: Entry | undefined): Entry[] {
  const index = indexOfEntry(list, entry);
  return index < 0 ? [...list] : list.toSpliced(index, 1);
}

/** Takes the place of `replaced` if that is still listed, and otherwise goes first, where a rule is tried first. */
export function withEntry<Entry>(list: readonly Entry[], entry: Entry, replaced?: Entry): Entry[] {
  const index = indexOfEntry(list, replaced);
  return index < 0 ? [entry, ...list] : list.with(index, entry);
}
