import type { JSX } from 'preact';

interface BarProps {
  /** Each from 0 to 1, of the whole width. */
  share: number;
  failedShare: number;
  colour: string | undefined;
}

/** Decoration only: the figures beside it say the same. */
export function Bar({ share, failedShare, colour }: BarProps): JSX.Element {
  return (
    <span class="bar" aria-hidden="true">
      {share > failedShare && <span style={{ width: `${(share - failedShare) * 100}%`, background: colour }} />}
      {failedShare > 0 && <span class="failed" style={{ width: `${failedShare * 100}%` }} />}
    </span>
  );
}
