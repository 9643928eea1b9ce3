import type { WrongClock } from './find-clock.js';
import type { Disagreement } from './find-disagreement.js';
import type { Slowness } from './find-slow.js';
import type { Step } from './steps.js';

/** A way in which a host's servers differ. `step` is the latest request that showed it. */
export type Contrast = { origin: string; blamed: string[]; step: Step } & (
  Disagreement | ({ kind: 'slowServer' } & Slowness) | ({ kind: 'wrongClock' } & WrongClock)
);
