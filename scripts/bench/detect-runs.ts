// What the two benchmarks of `detect` share.

/** Node's arguments that make a process say, as it ends, the most memory that it had. */
export const reportPeak = [
  '--import',
  `data:text/javascript,process.on('exit', () => console.error('peak', process.resourceUsage().maxRSS))`,
];

export function peakMegabytes(errorOutput: string): number {
  return Number(/peak (\d+)/.exec(errorOutput)?.[1]) / 1024;
}

export function listAgents(list: string): string[] {
  const lines = list.split('\n').map((line) => line.trim());
  return [...new Set(lines.filter((line) => line !== '' && !line.startsWith('{')))];
}

export function countLineEnds(chunk: Buffer): number {
  let count = 0;
  for (let end = chunk.indexOf(10); end >= 0; end = chunk.indexOf(10, end + 1)) count++;
  return count;
}
