// Scores the findings on recorded journeys, and fails if they fall short of a goal.
//
//   --folder DIR        the recordings to use
//   --match PATTERN     only those whose name matches
//   --replays N         how often each healthy journey is replayed under other names
//   --list              each miss, false alarm and wrong blame
//   --print NAME        one recording, with a line for each page and call, and then its findings
//   --assignment N      with --print: under the names of that replay
import { parseArgs } from 'node:util';
import { describe, linesOf, secondsInto } from './print-recording.js';
import { readRecordings, type Recording } from './recording.js';
import { assignmentOf, renamed, replay, type SeenFinding } from './replay.js';
import { alwaysLeavesTrace, showings, stepsWithTrace } from './showings.js';

const { values } = parseArgs({
  options: {
    folder: { type: 'string' },
    match: { type: 'string', default: '' },
    replays: { type: 'string', default: '60' },
    list: { type: 'boolean' },
    print: { type: 'string' },
    assignment: { type: 'string' },
  },
});

function countOf(flag: 'replays' | 'assignment'): number {
  if (!/^\d+$/.test(values[flag])) throw new Error(`--${flag} takes a whole number.`);
  return Number(values[flag]);
}

const tell = (recording: Recording, { time, finding, blamed }: SeenFinding) =>
  `${finding.kind} at ${secondsInto(recording, time)} s, blaming ${blamed.join(', ') || 'no server'}`;

async function print(recordings: Recording[]) {
  const found = recordings.find(({ name }) => name === values.print);
  if (!found) throw new Error(`No recording is named ${values.print}.`);
  const recording = values.assignment ? renamed(found, assignmentOf(countOf('assignment'))) : found;
  console.log(linesOf(recording).join('\n'));
  for (const seen of await replay(recording))
    console.log(`\n${tell(recording, seen)}\n${JSON.stringify(seen.finding)}`);
}

const leavesTrace = ({ fault, steps, events }: Recording) =>
  alwaysLeavesTrace(fault) || stepsWithTrace(steps, events).length >= showings;

async function judge(recording: Recording) {
  const tally = { replays: 0, alarms: 0, faults: 0, found: 0, wronglyBlamed: 0 };
  const list = (line: string) => values.list && console.log(line);
  if (recording.fault) {
    const findings = await replay(recording);
    const wrong = findings.filter(({ blamed }) => blamed.some((server) => !recording.broken.includes(server)));
    if (findings.length === 0)
      list(`Missed       ${describe(recording)}${leavesTrace(recording) ? '' : ', on screen only'}`);
    for (const seen of wrong) list(`Wrong blame  ${describe(recording)}: ${tell(recording, seen)}`);
    return { ...tally, faults: 1, found: Math.sign(findings.length), wronglyBlamed: Math.sign(wrong.length) };
  }
  for (; tally.replays < countOf('replays'); tally.replays++) {
    const assignment = assignmentOf(tally.replays);
    const findings = await replay(recording, assignment);
    if (findings.length === 0) continue;
    tally.alarms++;
    const { seed, servers, balancing } = assignment;
    const told = findings.map((seen) => tell(recording, seen)).join('; ');
    list(`False alarm  ${recording.name} --assignment ${seed} (${servers} servers, ${balancing}): ${told}`);
  }
  return tally;
}

async function score(recordings: Recording[]) {
  const judged = [];
  for (const recording of recordings) judged.push({ ...recording, ...(await judge(recording)) });
  const sum = (some, field: string): number => some.reduce((total, one) => total + one[field], 0);
  const row = (name: string, some) => {
    const share = (part: string, whole: string) =>
      sum(some, whole) ? `${sum(some, part)} of ${sum(some, whole)}` : '';
    const cells = [name, share('alarms', 'replays'), share('found', 'faults'), share('wronglyBlamed', 'faults')];
    console.log(`| ${cells.join(' | ')} |`);
  };

  console.log('\n| Journeys | False alarms | Faults found | A healthy server blamed |\n| --- | --- | --- | --- |');
  for (const field of ['application', 'fault']) {
    for (const name of new Set(judged.flatMap((one) => one[field] ?? []))) {
      const some = judged.filter((one) => one[field] === name);
      row(field === 'fault' ? `Fault: ${name}` : name, some);
    }
  }
  const broken = judged.filter(({ fault }) => fault);
  row('Faults that show in the traffic', broken.filter(leavesTrace));
  row(
    'Faults that show on screen only',
    broken.filter((one) => !leavesTrace(one)),
  );
  row('All', judged);
  console.log('| Goal | at most 1 in 1,000 | 95 in 100 | none |');
  const holds =
    sum(judged, 'alarms') * 1000 <= sum(judged, 'replays') &&
    sum(judged, 'found') * 100 >= sum(judged, 'faults') * 95 &&
    sum(judged, 'wronglyBlamed') === 0;
  if (!holds) process.exitCode = 1;
}

const recordings = readRecordings(values.folder).filter(({ name }) => new RegExp(values.match).test(name));
if (recordings.length === 0) throw new Error(`No recording's name matches ${values.match}.`);
await (values.print ? print(recordings) : score(recordings));
