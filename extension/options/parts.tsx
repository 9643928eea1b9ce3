import type { ComponentChildren, ComponentProps, JSX } from 'preact';
import { useRef } from 'preact/hooks';
import { printable } from '../../src/text/printable.js';
import { Button, Paragraphs } from '../ui/controls.js';
import { type MessageKey, t } from '../ui/t.js';

interface RegionProps {
  /** Never a view's own address, or the browser would scroll to it. */
  id: string;
  title: MessageKey;
  help: ComponentChildren;
  /** A control that goes beside the heading. */
  action?: ComponentChildren;
  children?: ComponentChildren;
}

export function Region({ id, title, help, action, children }: RegionProps): JSX.Element {
  return (
    <section id={id} aria-labelledby={`${id}-title`}>
      <div class="list-heading">
        <div>
          <h2 id={`${id}-title`}>{t(title)}</h2>
          <p class="muted">{help}</p>
        </div>
        {action}
      </div>
      {children}
    </section>
  );
}

interface RowProps {
  /** The control's. A group of controls refers to `ID-label` instead. */
  id: string;
  label: MessageKey;
  isGroup?: true;
  children: ComponentChildren;
}

export function Row({ id, label, isGroup, children }: RowProps): JSX.Element {
  return (
    <div class="set-row">
      <label id={`${id}-label`} class="muted" for={isGroup ? undefined : id}>
        {t(label)}
      </label>
      <div>{children}</div>
    </div>
  );
}

export function Pairs({
  pairs,
  ...rest
}: ComponentProps<'dl'> & { pairs: [string, ComponentChildren][] }): JSX.Element {
  return (
    <dl class="set-pairs" {...rest}>
      {pairs.map(([term, value]) => (
        <div key={term}>
          <dt class="muted">{term}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}

interface FilePickerProps {
  text: string;
  onPick: (files: File[]) => void;
  disabled?: boolean;
  accept?: string;
  multiple?: boolean;
  webkitdirectory?: true;
}

export function FilePicker({ text, onPick, disabled, ...rest }: FilePickerProps): JSX.Element {
  const input = useRef<HTMLInputElement>(null);

  function pick({ currentTarget }: { currentTarget: HTMLInputElement }): void {
    const files = [...(currentTarget.files ?? [])];
    // Otherwise the same file, once mended, could not be chosen again.
    currentTarget.value = '';
    if (files.length > 0) onPick(files);
  }

  return (
    <>
      <Button text={text} disabled={disabled} onClick={() => input.current?.click()} />
      <input {...rest} ref={input} type="file" hidden onChange={pick} />
    </>
  );
}

const maxListed = 20;

/** Lists what is wrong with some settings, under a sentence that says what follows from it. */
export function ProblemsNotice({ title, problems }: { title: MessageKey; problems: string[] }): JSX.Element | null {
  if (problems.length === 0) return null;
  return (
    <div class="notice warn">
      <p>{t(title)}</p>
      <ul class="problem-list">
        {problems.slice(0, maxListed).map((problem) => (
          <li>{problem}</li>
        ))}
        {problems.length > maxListed && <li>{t('moreProblems', problems.length - maxListed)}</li>}
      </ul>
    </div>
  );
}

interface WarningsProps {
  warnings: readonly string[];
  /** With a title, the list can be folded away. */
  title?: MessageKey;
  open?: boolean;
}

export function Warnings({ warnings, title, open }: WarningsProps): JSX.Element | null {
  if (warnings.length === 0) return null;
  if (!title)
    return (
      <div class="stack set-warnings">
        <Paragraphs class="notice warn" texts={warnings.map(printable)} />
      </div>
    );
  return (
    <details open={open}>
      <summary>{t(title, warnings.length)}</summary>
      <Warnings warnings={warnings} />
    </details>
  );
}
