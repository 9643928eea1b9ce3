import type { JSX } from 'preact';
import type { Source } from '../../../src/capabilities/provider.js';
import { formatLocation } from '../../../src/input-error.js';
import { printable } from '../../../src/text/printable.js';

export function SourceText({ source }: { source?: Source }): JSX.Element | null {
  if (!source) return null;
  const { file, line, definition } = source;
  return (
    <span class="bench-source">
      {file !== undefined && <code>{printable(formatLocation({ file, line }))}</code>}{' '}
      <span class="muted">{printable(definition)}</span>
    </span>
  );
}
