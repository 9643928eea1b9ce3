import { useState } from 'preact/hooks';
import { messageOf } from '../../src/input-error.js';

/** Runs what a click asks for, and holds the reason if that fails. */
export function useCommand(): [run: (command: Promise<unknown>) => void, problem: string | undefined] {
  const [problem, setProblem] = useState<string>();
  function run(command: Promise<unknown>): void {
    setProblem(undefined);
    command.catch((error: unknown) => setProblem(messageOf(error)));
  }
  return [run, problem];
}
