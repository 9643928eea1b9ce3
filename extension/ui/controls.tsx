import type { ComponentProps, JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { messageOf } from '../../src/text/input-error.js';
import { printable } from '../../src/text/printable.js';
import { openOptions } from './open-options.js';
import { type MessageKey, t } from './t.js';

type ButtonProps = ComponentProps<'button'> & { text: string };

/** It never submits its form. */
export function Button({ text, ...rest }: ButtonProps): JSX.Element {
  return (
    <button type="button" {...rest}>
      {text}
    </button>
  );
}

export function LinkButton(props: ButtonProps): JSX.Element {
  return <Button class="link" {...props} />;
}

export function OptionsLink({ hash, text }: { hash: string; text: string }): JSX.Element {
  return <LinkButton text={text} onClick={() => void openOptions(hash)} />;
}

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

  return <Button text={feedback ?? label} aria-live="polite" onClick={copy} />;
}

/** A paragraph for each text. */
export function Paragraphs({ texts, ...rest }: ComponentProps<'p'> & { texts: readonly string[] }): JSX.Element[] {
  return texts.map((text) => <p {...rest}>{withNamesUnbroken(text)}</p>);
}

/** A line would otherwise break inside `web-3`. A long word may still break, or it would not fit. */
export function withNamesUnbroken(text: string): (string | JSX.Element)[] {
  return text
    .split(/((?<!\S)\w{1,12}-\S{1,12}(?!\S))/)
    .map((part, place) => (place % 2 === 1 ? <span class="unbroken">{part}</span> : part));
}

/** Tells of a failure, if there was one. `within` is a sentence that has a place for its cause. */
export function Problem({ cause, within }: { cause: string | undefined; within?: MessageKey }): JSX.Element | null {
  if (cause === undefined) return null;
  return (
    <p class="notice bad" role="alert">
      {within ? t(within, cause) : cause}
    </p>
  );
}

export function problemText(error: unknown): string {
  // Chromium gives this error no message.
  // Shown by browser-quirks.test.ts: "a database that is full".
  if (error instanceof DOMException && error.name === 'QuotaExceededError') return t('setsStorageFull');
  return printable(messageOf(error));
}

export type Run = (command: Promise<unknown>) => void;

/** Runs what a click asks for, and holds the reason if that fails. */
export function useCommand(): [run: Run, problem: string | undefined] {
  const [problem, setProblem] = useState<string>();
  function run(command: Promise<unknown>): void {
    setProblem(undefined);
    command.catch((error: unknown) => setProblem(problemText(error)));
  }
  return [run, problem];
}
