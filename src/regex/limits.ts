export const regexLimits = {
  patternLength: 20_000,
  nesting: 100,
  /** Ranges and categories in one `[…]`, each of which a step may have to test. */
  classItems: 500,
  /** Parts of a pattern, once its counted repeats are written out. */
  size: 50_000,
  /** For one match: some tens of milliseconds. */
  steps: 2_000_000,
} as const;

/** Work that may still be done. Several matches can draw on one budget. */
export interface StepBudget {
  remaining: number;
}
