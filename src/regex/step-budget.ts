/** Work that may still be done. Several matches can draw on one budget. */
export interface StepBudget {
  remaining: number;
}
