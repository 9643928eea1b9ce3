import { formatElapsed } from '../../survey/gate/wait-for-farm.js';
import type { SurveyReport } from '../../survey/types.js';
import { sumOf } from '../../text/collections.js';
import { printable } from '../../text/printable.js';
import { counted } from '../../text/words.js';

export interface Progress {
  update: (report: SurveyReport) => void;
  /** Writes a line that stays. */
  say: (line: string) => void;
  clear: () => void;
}

/** How long a log may stay silent at first. Each line doubles it, up to the second. */
const firstSilenceMs = 5000;
const maxSilenceMs = 30_000;

/** Keeps one line of progress on a terminal. A log would keep every version, so it gets one only after a silence. */
export function showProgress(terminal: NodeJS.WriteStream): Progress {
  const isLive = terminal.isTTY && process.env.TERM !== 'dumb';
  const startedAt = performance.now();
  let status = 'Waiting for the first answer';
  let silenceMs = firstSilenceMs;
  let completed = 0;
  let timer: NodeJS.Timeout | undefined;

  // A line that wraps cannot be written over.
  const draw = (line: string): void => {
    if (isLive) terminal.write(`\r\x1b[K${line.slice(0, (terminal.columns || 80) - 1)}`);
  };
  const watch = (): void => {
    clearTimeout(timer);
    if (isLive) return;
    timer = setTimeout(() => {
      silenceMs = Math.min(maxSilenceMs, 2 * silenceMs);
      say(status);
    }, silenceMs);
  };
  const say = (line: string): void => {
    draw('');
    terminal.write(`${formatElapsed(performance.now() - startedAt)}  ${printable(line)}\n`);
    watch();
  };

  draw('Connecting…');
  watch();
  return {
    update(report) {
      // A wait whose rounds keep coming is not stalled, and has lines of its own.
      if (report.completed < completed) watch();
      ({ completed } = report);
      status = describe(report);
      draw(status);
    },
    say,
    clear() {
      clearTimeout(timer);
      draw('');
    },
  };
}

function describe({
  completed,
  requested,
  servers,
  unnamed,
  affinity,
  filesChecked,
  filesFound,
}: SurveyReport): string {
  if (affinity) return `Testing affinity: ${counted(affinity.sent, 'request')}`;
  if (filesChecked !== undefined) return `Checking the page's files: ${filesChecked} of ${filesFound} found so far`;
  const errors = [...servers, unnamed].flatMap((row) => row?.errors ?? []);
  const stalled = sumOf(errors, ({ cause, count }) => (cause === 'timeout' ? count : 0));
  const seen = `${completed} of ${requested} requests, ${counted(servers.length, 'server')} so far`;
  return `Surveying: ${seen}${stalled > 0 ? `, ${stalled} timed out` : ''}`;
}
