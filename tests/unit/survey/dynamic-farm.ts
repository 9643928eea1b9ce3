import { createDice } from './dynamic-pages.js';
import { surveyFake } from './fake-farm.js';

export const farmOf = (size) => Array.from({ length: size }, (_, index) => `web-${index + 1}`);

/** `answer` gives a body, or a whole answer. `old` is true on web-2. */
export function survey(answer, { seed = 0, size = 3, ...options } = {}) {
  const dice = createDice(seed);
  return surveyFake(
    ({ name, index }) => {
      const answered = answer({ dice, name, index, number: Number(name.slice(4)), old: name === 'web-2' });
      return typeof answered === 'string' ? { body: answered } : answered;
    },
    { names: farmOf(size), ...options },
  );
}

export const stale = { kind: 'odd', servers: ['web-2'] };
export const excerptsOf = ({ differences }, name) => differences[0].excerpts[name].join('\n');
