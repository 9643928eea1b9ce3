import { problemText } from '../definitions/problem-text.js';
import type { Loaded } from '../definitions/use-loaded.js';

export function attempt<Value>(work: () => Value): Loaded<Value> {
  try {
    return { value: work() };
  } catch (error) {
    return { problem: problemText(error) };
  }
}
