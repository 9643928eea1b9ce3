import { vi } from 'vitest';
import { runSurvey } from '../../../src/cli/survey/run-survey.js';

/** Runs `response-origin survey` and gives what it printed. */
export async function captureSurvey(...args) {
  const write = vi.spyOn(process.stdout, 'write').mockReturnValue(true);
  try {
    const status = await runSurvey(args);
    return { status, output: write.mock.calls.map(([text]) => text).join('') };
  } finally {
    write.mockRestore();
  }
}
