import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, open, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { countLineEnds, listAgents } from './detect-runs.js';
import { peakMegabytes, reportPeak } from './peak-memory.js';
import { median, type Row } from './row.js';

export interface DetectBenchmarkOptions {
  /** One User-Agent a line. */
  agentsFile: string;
  /** The built command line's script. */
  cli: string;
}

interface Run {
  seconds: number;
  megabytes: number;
}

const lineCount = 300_000;
const agentCount = 700;
const rounds = 5;
/** Memory is level if an input this many times as long needs little more. The heap is still settling in the short run. */
const longer = 4;

const readlineLoop = `
  import { createInterface } from 'node:readline';
  for await (const line of createInterface({ input: process.stdin })) process.stdout.write(JSON.stringify({ userAgent: line }) + '\\n');`;

/** `detect --json` beside a loop that only copies its lines. They take turns, and each time is the median of five. */
export async function benchmarkDetect({ agentsFile, cli }: DetectBenchmarkOptions): Promise<Row[]> {
  const log = repeatAgents(listAgents(await readFile(agentsFile, 'utf8')));
  const folder = await mkdtemp(join(tmpdir(), 'detect-bench-'));
  try {
    const [short, long] = [join(folder, 'short.txt'), join(folder, 'long.txt')];
    await writeFile(short, log);
    await writeFile(long, Array<string>(longer).fill(log));

    const detect = [cli, 'detect', '--json'];
    const ours: Run[] = [];
    const loop: Run[] = [];
    for (let round = 0; round < rounds; round++) {
      ours.push(await time(detect, short, lineCount));
      loop.push(await time(['--input-type=module', '--eval', readlineLoop], short, lineCount));
    }
    return rowsOf(ours, loop, await time(detect, long, lineCount * longer));
  } finally {
    await rm(folder, { recursive: true });
  }
}

/** Takes an even sample of the agents, and goes through it in an order that changes with each pass. */
function repeatAgents(all: string[]): string {
  if (all.length < agentCount) throw new Error(`The list has fewer than ${agentCount} agents.`);
  const stride = Math.floor(all.length / agentCount);
  const agentAt = (line: number): string =>
    all[((line * 37 + Math.floor(line / agentCount)) % agentCount) * stride] ?? '';
  return Array.from({ length: lineCount }, (_, line) => `${agentAt(line)}\n`).join('');
}

/** From the start of the process to its end, with a file as its input and a pipe as its output. */
async function time(args: string[], inputFile: string, lines: number): Promise<Run> {
  const input = await open(inputFile);
  try {
    const started = performance.now();
    const child = spawn(process.execPath, [...reportPeak, ...args], { stdio: [input.fd, 'pipe', 'pipe'] });
    const errors = child.stderr ? text(child.stderr) : Promise.resolve('');
    let answers = 0;
    child.stdout?.on('data', (chunk: Buffer) => (answers += countLineEnds(chunk)));
    const [status] = (await once(child, 'close')) as [number | null];
    const seconds = (performance.now() - started) / 1000;
    if (status !== 0 || answers !== lines) throw new Error(`${answers} answers for ${lines} lines: ${await errors}`);
    return { seconds, megabytes: peakMegabytes(await errors) };
  } finally {
    await input.close();
  }
}

function rowsOf(ours: Run[], loop: Run[], longRun: Run): Row[] {
  const of = (runs: Run[], figure: keyof Run): number => median(runs.map((run) => run[figure]));
  const wait = of(ours, 'seconds') / of(loop, 'seconds');
  const growth = longRun.megabytes / of(ours, 'megabytes');
  const lines = lineCount.toLocaleString('en');
  return [
    {
      what: `detect --json, ${lines} lines that repeat ${agentCount} agents`,
      ours: `${of(ours, 'seconds').toFixed(2)} s`,
      baseline: `A readline loop: ${of(loop, 'seconds').toFixed(2)} s`,
      result: `${wait.toFixed(1)} times as long`,
      reach: 'at most 2 times as long',
      holds: wait <= 2,
    },
    {
      what: `Its memory, on ${(lineCount * longer).toLocaleString('en')} lines`,
      ours: `${longRun.megabytes.toFixed(0)} MB`,
      baseline: `${lines} lines: ${of(ours, 'megabytes').toFixed(0)} MB`,
      result: `${growth.toFixed(2)} times`,
      reach: 'at most 1.5 times',
      holds: growth <= 1.5,
    },
  ];
}
