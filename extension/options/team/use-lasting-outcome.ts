import { useState } from 'preact/hooks';
import type { Outcome } from '../sites/outcome-notice.js';

const undoable = new Map<string, Outcome>();

/** An outcome that can be undone outlasts its view, so that the user can look at the result elsewhere first. */
export function useLastingOutcome(action: string): [Outcome | undefined, (outcome: Outcome | undefined) => void] {
  const [outcome, setOutcome] = useState(undoable.get(action));
  return [
    outcome,
    (next) => {
      if (next?.undo) undoable.set(action, next);
      else undoable.delete(action);
      setOutcome(next);
    },
  ];
}
