import type { ComponentChildren, ComponentProps, JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { type MessageKey, t } from '../../ui/t.js';

export function Section({ title, children }: { title: MessageKey; children: ComponentChildren }): JSX.Element {
  return (
    <section id={title} aria-labelledby={`${title}-title`}>
      <h2 id={`${title}-title`}>{t(title)}</h2>
      <div class="stack">{children}</div>
    </section>
  );
}

/** For what starts folded away, which is most of the popup's elements, so that the rest shows sooner. */
export function AfterPaint({ children }: { children: ComponentChildren }): ComponentChildren {
  const [isPainted, setPainted] = useState(false);
  useEffect(() => setPainted(true), []);
  return isPainted ? children : null;
}

/** What the user can unfold. */
export function Fold({ summary, children, ...rest }: ComponentProps<'details'> & { summary: string }): JSX.Element {
  return (
    <details class="more" {...rest}>
      <summary class="muted">{summary}</summary>
      {children}
    </details>
  );
}
