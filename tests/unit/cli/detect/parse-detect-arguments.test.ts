import { expect, test } from 'vitest';
import { parseDetectArguments } from '../../../../src/cli/detect/parse-detect-arguments.js';

test.each([
  ['--jsno', /--jsno/],
  ['--browscap', /--browscap/],
  ['Mozilla/5.0 (X11)', /quotes/],
  ['--browscap a --match worst', /best or first/],
  ['--match first', /needs --browscap/],
  ['--browscap a --app b', /cannot be combined/],
  ['--app a --app b', /only once/],
  ['--input a.log curl/8', /not both/],
  ['--no-builtin', /no definitions/],
])('the arguments %s are refused', (args, message) => {
  expect(() => parseDetectArguments(args.split(' '))).toThrow(message);
});
