import { existsSync, mkdtempSync, rmSync, statSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { messageOf } from '../../src/text/input-error.js';
import { findProgram } from '../farm-programs.js';
import { installDebian } from '../install-debian.js';
import { browserNames, root, storeZip } from '../project.js';
import { run } from '../run.js';
import { writeBaselines } from './baselines.js';
import { benchmarkBrowscap } from './browscap.js';
import { startBusySite } from './busy-site.js';
import { benchmarkDetect } from './detect.js';
import {
  benchmarkCalls,
  benchmarkChurn,
  benchmarkCpu,
  benchmarkOffFarm,
  benchmarkScaling,
  benchmarkSessions,
} from './extension-cpu.js';
import { benchmarkPopup } from './popup-time.js';
import type { Row } from './row.js';
import { benchmarkSurvey } from './survey.js';

const conformance = path.join(root, '../shared/conformance');
const { values } = parseArgs({
  options: {
    browscap: { type: 'string', default: path.join(conformance, 'browscap/2018-full-asp.ini.gz') },
    agents: { type: 'string', default: path.join(conformance, 'user-agents.txt') },
    only: { type: 'string', multiple: true },
  },
});

function given(flag: 'browscap' | 'agents'): string {
  if (!existsSync(values[flag])) throw new Error(`${values[flag]} does not exist. Name a file with --${flag}.`);
  return path.resolve(values[flag]);
}

const site = await startBusySite();
const origin = `http://www.busy.test:${site.port}`;
const cli = path.join(root, 'dist/cli/main.js');
const folder = mkdtempSync(path.join(tmpdir(), 'baselines-'));
const baselines = writeBaselines(folder);

const benchmarks: Record<string, () => Promise<Row[]> | Row[]> = {
  cpu: () => benchmarkCpu(origin, baselines),
  'no-farm': () => benchmarkOffFarm(origin, baselines),
  calls: () => benchmarkCalls(origin, baselines),
  sessions: () => benchmarkSessions(origin, baselines),
  churn: () => benchmarkChurn(origin),
  scaling: () => benchmarkScaling(origin),
  browscap: () => {
    if (!findProgram('php')) installDebian(['php-cli']);
    return benchmarkBrowscap({ iniFile: given('browscap'), agentsFile: given('agents'), cli });
  },
  detect: () => benchmarkDetect({ agentsFile: given('agents'), cli }),
  survey: () => benchmarkSurvey(cli),
  accuracy: () => {
    // It prints a table of its own, and fails if the survey falls short.
    run('tsx tests/accuracy/main.ts');
    return [];
  },
  journeys: () => {
    // It prints a table of its own, and fails if the findings fall short.
    run('tsx tests/journeys/score.ts');
    return [];
  },
  popup: async () => [await benchmarkPopup(origin, baselines.emptyListener, given('browscap'))],
  size: () => {
    run('tsx scripts/package/main.ts');
    return browserNames.map((browser) => {
      const size = statSync(path.join(root, storeZip(browser))).size / 1000;
      const ours = `${size.toFixed(0)} KB`;
      return {
        what: `Store zip, ${browser}`,
        ours,
        baseline: '',
        result: ours,
        reach: 'under 330 KB',
        holds: size < 330,
      };
    });
  },
};

const rows: Row[] = [];
for (const name of values.only ?? Object.keys(benchmarks)) {
  console.log(`Measuring ${name}…`);
  try {
    const benchmark = benchmarks[name];
    if (!benchmark) throw new Error(`--only is one of ${Object.keys(benchmarks).join(', ')}.`);
    rows.push(...(await benchmark()));
  } catch (error) {
    console.error(`Not measured: ${messageOf(error)}`);
    process.exitCode = 1;
  }
}
site.stop();
rmSync(folder, { recursive: true });

console.log(`\n${cpus().length} × ${cpus()[0]?.model ?? 'unknown processor'}, Node ${process.version}\n`);
console.log('| What | Response Origin | Baseline | Result | Reach | Holds |\n| --- | --- | --- | --- | --- | --- |');
for (const { what, ours, baseline, result, reach, holds } of rows) {
  console.log(`| ${[what, ours, baseline, result, reach, holds ? 'yes' : 'NO'].join(' | ')} |`);
}
