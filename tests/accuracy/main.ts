import { commandReader } from '../../src/survey/report/format-survey.js';
import { conductSurvey } from '../../src/survey/conduct-survey.js';
import { judge } from '../../src/survey/verdict.js';
import { createDice } from '../unit/survey/dynamic-pages.js';
import { applications } from './applications.js';
import { faults } from './faults.js';
import { record, site } from './record.js';

// Prints how often the survey finds a fault and how often it raises a false alarm. The arguments choose applications.

const trialsPerFault = Number(process.env.TRIALS ?? 5);
const faultCount = Object.keys(faults).length;

/** `pick` chooses a request's server, and `odd` the one that has the fault. */
const balancers = {
  'Round robin, 3': { pick: (turn) => turn % 3, odd: (dice) => dice.below(3) },
  'Random, 8': { pick: (_, dice) => dice.below(8), odd: (dice) => dice.below(8) },
  'Random, 3 and a canary at 10%': { pick: (_, dice) => (dice.below(10) === 0 ? 3 : dice.below(3)), odd: () => 3 },
};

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

async function trial(servers, url, balancer, fault, seed) {
  const dice = createDice(seed);
  const order = dice.shuffle(servers).map((server) => ({ ...server, at: dice.below(1000), bootId: dice.hex(8) }));
  const odd = balancer.odd(dice);
  const nameOf = (index) => `web-0${index + 1}`;
  const requests = { page: 0, file: 0 };
  let firstFile;

  async function send(asked) {
    const index = balancer.pick(requests.page + requests.file, dice);
    const server = order[index];
    const [kind, path] = [asked === url ? 'page' : 'file', asked.slice(site.length)];
    requests[kind]++;
    if (kind === 'file') firstFile ??= path;
    const recorded = kind === 'page' ? server.pages[server.at++ % server.pages.length] : server.files.get(path);
    const request = { isOdd: index === odd, isFirstFile: path === firstFile, bootId: server.bootId, dice, path };
    const answer = recorded ?? { status: 404, headers: [], body: '' };
    const { status, headers, body } = fault[kind]?.(answer, request) ?? answer;
    const now = [
      ['date', new Date(Date.now()).toUTCString()],
      ['x-responseorigin', nameOf(index)],
    ];
    const all = [...headers.filter(([name]) => name !== 'date'), ...now];
    return { status, headers: all.map(([name, value]) => ({ name, value })), body: new Response(body).body };
  }

  const report = await onFakeClock(() => conductSurvey({ url, send, ...fault.options }));
  // A healthy farm that the survey could not judge counts as a false alarm too.
  const { exitStatus, sentence } = judge(report, commandReader, { mustTell: true });
  const isRight = fault.isNamed ? exitStatus === 1 && fault.isNamed(report, nameOf(odd)) : exitStatus === 0;
  if (!isRight) console.error(`${seed}: ${sentence}`);
  return { isRight, ...requests };
}

const mean = (numbers) => Math.round(numbers.reduce((sum, number) => sum + number, 0) / numbers.length);
const rightOf = (results) => results.filter(({ isRight }) => isRight).length;
const [faulty, healthy] = [[], []];
const printRow = (labels, broken, sound) => {
  const withFiles = sound.filter(({ file }) => file > 0);
  const figures = [
    `${rightOf(broken)} of ${broken.length}`,
    `${sound.length - rightOf(sound)} of ${sound.length}`,
    mean(sound.map(({ page }) => page)),
    mean(withFiles.map(({ file }) => file)),
  ];
  console.log(`| ${[...labels, ...figures].join(' | ')} |`);
};

console.log('| Application | Balancing | Faults found | False alarms | Requests | For its files |');
console.log('| --- | --- | --- | --- | --- | --- |');
for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(applications)) {
  const servers = await record(applications[name]);
  const url = site + applications[name].path;
  for (const [balancing, balancer] of Object.entries(balancers)) {
    const [broken, sound] = [[], []];
    for (let round = 0; round < trialsPerFault * faultCount; round++) {
      const [kind, fault] = Object.entries(faults)[round % faultCount];
      const seed = `${name}, ${balancing}, ${round}`;
      broken.push({ kind, ...(await trial(servers, url, balancer, fault, `${seed}, ${kind}`)) });
      sound.push(await trial(servers, url, balancer, { options: { assets: round % 5 === 0 } }, `${seed}, healthy`));
    }
    printRow([name, balancing], broken, sound);
    faulty.push(...broken);
    healthy.push(...sound);
  }
}
printRow(['All', ''], faulty, healthy);

console.log('\n| Fault | Found |\n| --- | --- |');
for (const kind of Object.keys(faults)) {
  const own = faulty.filter((result) => result.kind === kind);
  console.log(`| ${kind} | ${rightOf(own)} of ${own.length} |`);
}
if (rightOf(faulty) < 0.99 * faulty.length || rightOf(healthy) < 0.99 * healthy.length) process.exitCode = 1;
