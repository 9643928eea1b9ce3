import { expect, test } from 'vitest';
import { readRecordings } from '../../journeys/recording.js';
import { assignmentOf, replay } from '../../journeys/replay.js';

const recordings = readRecordings();
const seed = Number(process.env.SEED ?? 0);

// The first 18 assignments are round robins, and the rest are random. The benchmark replays many more.
test.each(recordings.filter(({ fault }) => !fault).map((recording, index) => ({ ...recording, index })))(
  '$name gives no finding under other servers’ names',
  async (recording) => {
    const number = recording.index % 2 ? (seed + recording.index) % 18 : 18 + 100 * seed + recording.index;
    expect(await replay(recording, assignmentOf(number)), `assignment ${number}`).toEqual([]);
  },
);
