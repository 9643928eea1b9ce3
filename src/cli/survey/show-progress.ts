import type { SurveyReport } from '../../survey/types.js';
import { counted } from './report/words.js';

export interface Progress {
  update: (report: SurveyReport) => void;
  clear: () => void;
}

/** Keeps one line of progress on standard error, if that is a terminal. A log would keep every version of the line. */
export function showProgress(terminal: NodeJS.WriteStream): Progress | undefined {
  if (!terminal.isTTY || process.env.TERM === 'dumb') return undefined;
  // A line that wraps cannot be written over.
  const draw = (line: string): void => void terminal.write(`\r\x1b[K${line.slice(0, (terminal.columns || 80) - 1)}`);
  draw('Connecting…');
  return {
    update({ completed, requested, servers, affinity }) {
      const seen = `${completed} of ${requested} requests, ${counted(servers.length, 'server')} so far`;
      draw(affinity ? `Testing affinity: ${counted(affinity.sent, 'request')}` : `Surveying: ${seen}`);
    },
    clear: () => draw(''),
  };
}
