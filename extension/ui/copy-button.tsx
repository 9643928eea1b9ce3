import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { t } from './t.js';

const feedbackMilliseconds = 2000;

export function CopyButton({ label, text }: { label: string; text: () => string }): JSX.Element {
  const [feedback, setFeedback] = useState<string>();
  useEffect(() => {
    const timer = setTimeout(() => setFeedback(undefined), feedbackMilliseconds);
    return () => clearTimeout(timer);
  }, [feedback]);

  function copy(): void {
    navigator.clipboard.writeText(text()).then(
      () => setFeedback(t('copied')),
      () => setFeedback(t('copyFailed')),
    );
  }

  return (
    <button type="button" aria-live="polite" onClick={copy}>
      {feedback ?? label}
    </button>
  );
}
