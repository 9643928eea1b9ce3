import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { checkServer } from '../../../src/settings/check-entry.js';
import type { SiteServer } from '../../../src/settings/settings.js';
import { t } from '../../ui/t.js';
import { EntryForm } from './entry-form.js';
import type { Editing } from './list-kind.js';
import { SeenServers } from './seen-servers.js';
import { SiteField } from './site-field.js';
import { TextField, type FieldProps } from './text-field.js';

const blank = { site: '', name: '', alias: '', label: '', colour: '' };

export function ServerForm(editing: Editing<SiteServer>): JSX.Element {
  const { original, others, policy } = editing;
  const [draft, setDraft] = useState({ ...blank, ...original });
  const fill = (fields: Partial<SiteServer>): void => setDraft((typed) => ({ ...typed, ...fields }));
  const { site, name, alias, label, colour } = draft;
  const server = {
    site,
    name,
    ...(alias.trim() && { alias }),
    ...(label.trim() && { label }),
    ...(colour.trim() && { colour }),
  };

  return (
    <EntryForm editing={editing} checked={checkServer(server, others, policy)}>
      {(problemOf) => {
        const field = (key: keyof SiteServer): FieldProps & { name: string } => ({
          name: key,
          value: draft[key],
          problem: problemOf(key),
          onInput: (value) => fill({ [key]: value }),
        });
        return (
          <>
            <div class="field-columns">
              <SiteField {...field('site')} />
              <TextField {...field('name')} label={t('serverNameField')} hint={t('serverNameHint')}>
                {!original && <SeenServers listed={[...policy, ...others]} onPick={fill} />}
              </TextField>
            </div>
            <div class="field-columns">
              <TextField {...field('alias')} label={t('aliasField')} hint={t('aliasHint')} />
              <div class="field-row">
                <TextField {...field('label')} label={t('labelField')} hint={t('labelHint')} />
                <TextField {...field('colour')} label={t('colourField')} hint={t('colourHint')}>
                  <input
                    type="color"
                    aria-label={t('pickColour')}
                    value={/^#[\da-f]{6}$/i.test(colour) ? colour : '#808080'}
                    onInput={({ currentTarget }) => fill({ colour: currentTarget.value })}
                  />
                </TextField>
              </div>
            </div>
          </>
        );
      }}
    </EntryForm>
  );
}
