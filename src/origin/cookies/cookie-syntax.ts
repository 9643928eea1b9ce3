/** Splits `name=value` at its first `=`. */
export function splitPair(pair: string): [name: string, value: string | undefined] {
  const equals = pair.indexOf('=');
  return equals < 0 ? [pair.trim(), undefined] : [pair.slice(0, equals).trim(), pair.slice(equals + 1).trim()];
}

/** Parts joined `Set-Cookie` values. The comma in a date is not followed by `name=`, so it parts nothing. */
export function splitSetCookie(value: string): string[] {
  return value.split(/\r?\n|, (?=[^\s;,="]{1,256}=)/).filter((line) => line.trim() !== '');
}
