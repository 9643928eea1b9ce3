export interface Row {
  what: string;
  ours: string;
  baseline: string;
  result: string;
  reach: string;
  holds: boolean;
}

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)] ?? NaN;
}
