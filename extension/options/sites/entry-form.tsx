import type { Signal } from '@preact/signals';
import { type ComponentChildren, createContext, type JSX, type RenderableProps } from 'preact';
import { useContext, useId, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { type Checked, checkIgnoredSite } from '../../../src/settings/check-entry.js';
import { splitSite } from '../../../src/settings/sites.js';
import { Button, Problem, useCommand } from '../../ui/controls.js';
import { type MessageKey, t } from '../../ui/t.js';

export interface Editing<Entry> {
  /** Absent for a new entry. */
  original?: Entry;
  /** The user's other entries. */
  others: Entry[];
  policy: Entry[];
  save: (entry: Entry) => Promise<void>;
  cancel: () => void;
}

/** What is typed in a form, by the name of each field. */
type Draft = Signal<Partial<Record<string, string>>>;

const FormState = createContext<{ draft?: Draft; problems?: Map<string, string> }>({});

type EntryFormProps<Entry> = RenderableProps<{ editing: Editing<Entry>; draft: Draft; checked: Checked<Entry> }>;

/** Holds its fields' problems back until the first try to save, since half-typed text is not yet wrong. */
export function EntryForm<Entry>({ editing, draft, checked, children }: EntryFormProps<Entry>): JSX.Element {
  const form = useRef<HTMLFormElement>(null);
  const isSaving = useRef(false);
  const [tries, setTries] = useState(0);
  const [run, failure] = useCommand();
  useLayoutEffect(() => {
    form.current?.querySelector<HTMLElement>(tries === 0 ? 'select, input' : '[aria-invalid=true]')?.focus();
  }, [tries]);

  function submit(event: Event): void {
    event.preventDefault();
    if ('problems' in checked) setTries(tries + 1);
    if ('problems' in checked || isSaving.current) return;
    isSaving.current = true;
    run(editing.save(checked.entry).finally(() => (isSaving.current = false)));
  }

  const problems = tries > 0 && 'problems' in checked ? checked.problems : undefined;
  return (
    <form ref={form} class="entry-form panel" onSubmit={submit}>
      <FormState.Provider value={{ draft, problems }}>{children}</FormState.Provider>
      <Problem cause={failure} within="entryNotSaved" />
      <div class="controls">
        <Button type="submit" class="primary" text={t('saveEntry')} />
        <Button text={t('cancelChange')} onClick={editing.cancel} />
      </div>
    </form>
  );
}

/** Binds a control to the draft's field of this name. */
function useField(name: string): { name: string; value: string; onInput: (event: Event) => void } {
  const { draft } = useContext(FormState);
  const onInput = ({ currentTarget }: Event): void => {
    if (draft) draft.value = { ...draft.value, [name]: (currentTarget as HTMLInputElement).value };
  };
  return { name, value: draft?.value[name] ?? '', onInput };
}

/** What has both a message for its label and one for its hint. */
type Subject<Key = MessageKey> = Key extends `${infer Name}Field`
  ? `${Name}Hint` extends MessageKey
    ? Name
    : never
  : never;

interface TextFieldProps {
  name: string;
  about: Subject;
  /** In place of the usual one. */
  hint?: ComponentChildren;
  /** The field's place in the entry, where that is not its name. */
  path?: string;
  /** It is shown at once, before any try to save. */
  problem?: string;
  /** A control that goes beside the text. */
  children?: ComponentChildren;
}

export function TextField({ name, about, hint, path = name, problem, children }: TextFieldProps): JSX.Element {
  const id = useId();
  const cause = useContext(FormState).problems?.get(path) ?? problem;
  return (
    <div class="field">
      <label for={id}>{t(`${about}Field`)}</label>
      <div class="field-row">
        <input
          {...useField(name)}
          id={id}
          autocomplete="off"
          spellcheck={false}
          aria-invalid={cause !== undefined}
          aria-describedby={`${id}-note`}
        />
        {children}
      </div>
      <p id={`${id}-note`} class={cause === undefined ? 'field-note muted' : 'field-note bad'}>
        {cause ?? hint ?? t(`${about}Hint`)}
      </p>
    </div>
  );
}

export function SiteField(): JSX.Element {
  const checked = checkIgnoredSite(useField('site').value, []);
  return <TextField name="site" about="site" hint={'entry' in checked ? coverage(checked.entry) : undefined} />;
}

function coverage(site: string): string {
  const { host, port } = splitSite(site);
  return port === undefined ? t('coversAnyPort', hostsOf(host)) : t('coversPort', hostsOf(host), port);
}

function hostsOf(host: string): string {
  if (host === '*') return t('everySite');
  if (host.startsWith('*.')) return t('hostAndSubdomains', host.slice(2));
  const hasNoTwin = /^www\.|^[\d.]+$|^[^.]+$/.test(host);
  return hasNoTwin ? host : t('hostAndWww', host);
}

/** The choice between a header and a cookie, which rules and routes both have. */
export function SourceField({ label }: { label: MessageKey }): JSX.Element {
  const { onInput, ...field } = useField('from');
  return (
    <label class="field fixed">
      <span>{t(label)}</span>
      <select {...field} onChange={onInput}>
        <option value="header">{t('fromHeader')}</option>
        <option value="cookie">{t('fromCookie')}</option>
      </select>
    </label>
  );
}
