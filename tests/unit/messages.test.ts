import { expect, test } from 'vitest';
import messages from '../../public/_locales/en/messages.json';

test('each placeholder of a message is explained to translators', () => {
  const unexplained = Object.entries(messages).flatMap(([key, { message, description = '' }]) =>
    (message.match(/\$\d/g) ?? [])
      .filter((placeholder) => !description.includes(placeholder))
      .map((placeholder) => `${key} ${placeholder}`),
  );
  expect(unexplained).toEqual([]);
});
