import type { ComponentChildren, JSX } from 'preact';
import { t, type MessageKey } from '../ui/t.js';

export function Section({ title, children }: { title: MessageKey; children: ComponentChildren }): JSX.Element {
  return (
    <section id={title} aria-labelledby={`${title}-title`}>
      <h2 id={`${title}-title`}>{t(title)}</h2>
      <div class="stack">{children}</div>
    </section>
  );
}
