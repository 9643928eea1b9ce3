import type { ComponentChildren, JSX } from 'preact';
import { useId } from 'preact/hooks';

export interface FieldProps {
  value: string;
  onInput: (value: string) => void;
  problem?: string;
}

interface Props extends FieldProps {
  name: string;
  label: string;
  hint?: ComponentChildren;
  /** A control that goes beside the text. */
  children?: ComponentChildren;
}

export function TextField({ name, label, value, onInput, problem, hint, children }: Props): JSX.Element {
  const id = useId();
  return (
    <div class="field">
      <label for={id}>{label}</label>
      <div class="field-row">
        <input
          id={id}
          name={name}
          value={value}
          autocomplete="off"
          spellcheck={false}
          aria-invalid={problem !== undefined}
          aria-describedby={`${id}-note`}
          onInput={({ currentTarget }) => onInput(currentTarget.value)}
        />
        {children}
      </div>
      <p id={`${id}-note`} class={problem === undefined ? 'field-note muted' : 'field-note bad'}>
        {problem ?? hint}
      </p>
    </div>
  );
}
