// On Linux, a process's maxRSS starts at that of its parent, which here may be the larger. VmHWM is its own.
const script = `
  import { readFileSync } from 'node:fs';
  const peak = () =>
    process.platform === 'linux'
      ? parseInt(readFileSync('/proc/self/status', 'utf8').split('VmHWM:')[1])
      : process.resourceUsage().maxRSS;
  process.on('exit', () => console.error('peak', String(peak())));`;

/** Node's arguments that make a process say, as it ends, the most memory that it had. */
export const reportPeak = ['--import', `data:text/javascript,${encodeURIComponent(script)}`];

export function peakMegabytes(errorOutput: string): number {
  return Number(/peak (\d+)/.exec(errorOutput)?.[1]) / 1024;
}
