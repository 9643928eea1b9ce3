import { maskAddress } from '../../src/http/addresses.js';
import { conductSurvey } from '../../src/survey/conduct-survey.js';
import { commandReader } from '../../src/survey/report/format-survey.js';
import { judge } from '../../src/survey/verdict.js';
import { sumOf } from '../../src/text/collections.js';
import { createDice } from '../unit/survey/dynamic-pages.js';
import { applications } from './applications.js';
import { addedADayLater, type Change, notFound, withEdited, without, withPageCache } from './copies.js';
import { fileAt, type Recording, recordingOf, toResponse } from './record.js';

// Chromium says which files an application needs. Each is removed and then edited on one of three copies, and a gate
// must name that copy and file. The arguments choose applications.

const healthyTrials = Number(process.env.TRIALS ?? 10);
const names = ['web-1', 'web-2', 'web-3'];

/** A replay takes no time, so the survey's pauses need not either. Its time limits are longer, and never run out. */
async function onFakeClock(work) {
  const real = { setTimeout, now: Date.now };
  const start = Date.now();
  let elapsed = 0;
  performance.now = () => ++elapsed;
  Date.now = () => start + elapsed;
  globalThis.setTimeout = (run, ms) => void (ms < 5000 && setImmediate(() => ((elapsed += ms), run())));
  try {
    return await work();
  } finally {
    delete performance.now;
    Date.now = real.now;
    globalThis.setTimeout = real.setTimeout;
  }
}

/** Surveys three copies with `--assets --expect 3`. `changes` has those of the copies that differ from the recording. */
async function survey(
  { url, pages, files }: Recording,
  changes: Record<string, Change>,
  pick: (turn: number) => string,
) {
  const byFile = new Map([...files].map(([address, answer]) => [fileAt(address), answer]));
  let [requests, pageTurn] = [0, 0];
  async function send(address) {
    const name = pick(requests++);
    const recorded = address === url ? pages[pageTurn++ % pages.length] : (byFile.get(fileAt(address)) ?? notFound);
    const answer = changes[name]?.(address, recorded) ?? recorded;
    return toResponse(answer, { date: new Date(Date.now()).toUTCString(), 'x-responseorigin': name });
  }
  const report = await onFakeClock(() => conductSurvey({ url, send, assets: true, expected: names.length }));
  return { ...report, ...judge(report, commandReader), requests };
}

async function score(name: string, recording: Recording) {
  const dice = createDice(name);
  const inTurn = (turn) => names[turn % names.length];
  const pickFor = (trial) => (trial % 2 ? () => dice.pick(names) : inTurn);
  const result = { faults: 0, named: 0, unchecked: 0, healthy: healthyTrials, passed: 0, files: 0, requests: 0 };

  for (const [index, file] of recording.loaded.entries()) {
    for (const [trial, change] of [without, withEdited].entries()) {
      const [odd, shown] = [dice.pick(names), fileAt(maskAddress(new URL(file)))];
      const {
        assets = [],
        unchecked = [],
        exitStatus,
        sentence,
      } = await survey(recording, { [odd]: change(file) }, pickFor(index + trial));
      const blamed = [...new Set(assets.map((asset) => [fileAt(asset.url), ...asset.lacking, ...asset.odd].join()))];
      result.faults++;
      if (exitStatus === 1 && blamed.join() === `${shown},${odd}`) result.named++;
      else if (exitStatus === 1 && unchecked.includes(shown)) result.unchecked++;
      else console.error(`Missed: ${change.name} ${file} on ${odd}. ${sentence}`);
    }
  }

  for (let trial = 0; trial < healthyTrials; trial++) {
    const [late, caching] = dice.shuffle(names);
    const changes = { [late]: addedADayLater(), [caching]: withPageCache(recording, dice.pick(recording.pages)) };
    const { exitStatus, sentence, requests, filesChecked } = await survey(recording, changes, pickFor(trial));
    if (exitStatus === 0) result.passed++;
    else console.error(`False alarm: ${name}. ${sentence}`);
    if (trial === 0) Object.assign(result, { requests, files: filesChecked });
  }
  return result;
}

function printRow(name, { faults, named, unchecked, healthy, passed, files, requests }) {
  console.log(`| ${name} | ${named} of ${faults} | ${unchecked} | ${passed} of ${healthy} | ${files} | ${requests} |`);
}

console.log('| Application | Faults named | Said to be unchecked | Healthy farms passed | Files checked | Requests |');
console.log('| --- | --- | --- | --- | --- | --- |');
const results = [];
for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(applications)) {
  results.push(await score(name, await recordingOf(name, applications[name])));
  printRow(applications[name].wasKeptAside ? `${name} (kept aside)` : name, results.at(-1));
}
const all = Object.fromEntries(Object.keys(results[0]).map((key) => [key, sumOf(results, (result) => result[key])]));
printRow('All', all);
if (all.named + all.unchecked < 0.99 * all.faults || all.passed < 0.99 * all.healthy) process.exitCode = 1;
