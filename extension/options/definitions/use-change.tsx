import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { t } from '../../ui/t.js';
import { problemText } from './use-loaded.js';

type Attempt = (change: Promise<void>, then?: () => void) => void;

/** Follows a change to a set, and gives the notice to show if it fails. */
export function useChange(onChanged: () => void): [Attempt, notice: JSX.Element | null] {
  const [problem, setProblem] = useState<string>();
  const attempt: Attempt = (change, then) => {
    setProblem(undefined);
    void change.then(then, (error: unknown) => setProblem(problemText(error))).then(onChanged);
  };
  return [
    attempt,
    problem === undefined ? null : (
      <p class="notice bad" role="alert">
        {t('setNotChanged', problem)}
      </p>
    ),
  ];
}
