import { expect, test } from 'vitest';
import { readRecordings } from '../../journeys/recording.js';
import { assignmentOf, replay } from '../../journeys/replay.js';

const recordings = readRecordings();
const seed = Number(process.env.SEED ?? 0);

// The first 18 assignments are round robins, and the rest are random. The benchmark replays many more.
test.each(recordings.filter(({ fault }) => !fault).map((recording, index) => ({ ...recording, index })))(
  '$name gives no finding under other servers’ names',
  async (recording) => {
    for (const number of [recording.index % 18, 18 + 100 * seed + recording.index]) {
      expect(await replay(recording, assignmentOf(number)), `assignment ${number}`).toEqual([]);
    }
  },
);

test('no healthy server of a broken farm is blamed', async () => {
  const findings = [];
  for (const recording of recordings.filter(({ fault, broken, servers }) => fault && broken.length < servers.length)) {
    for (const { blamed } of await replay(recording))
      findings.push({ name: recording.name, blamed, broken: recording.broken });
  }
  expect(findings.some(({ blamed }) => blamed.length > 0)).toBe(true);
  expect(findings.filter(({ blamed, broken }) => blamed.some((server) => !broken.includes(server)))).toEqual([]);
});
