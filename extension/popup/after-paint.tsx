import type { ComponentChildren } from 'preact';
import { useEffect, useState } from 'preact/hooks';

/** For what starts folded away, which is most of the popup's elements, so that the rest shows sooner. */
export function AfterPaint({ children }: { children: ComponentChildren }): ComponentChildren {
  const [isPainted, setPainted] = useState(false);
  useEffect(() => setPainted(true), []);
  return isPainted ? children : null;
}
