import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { checkIgnoredSite } from '../../../src/settings/check-entry.js';
import { EntryForm } from './entry-form.js';
import type { Editing } from './list-kind.js';
import { SiteField } from './site-field.js';

export function IgnoredSiteForm(editing: Editing<string>): JSX.Element {
  const [site, setSite] = useState(editing.original ?? '');
  return (
    <EntryForm editing={editing} checked={checkIgnoredSite(site, editing.others)}>
      {(problemOf) => <SiteField value={site} onInput={setSite} problem={problemOf('site')} />}
    </EntryForm>
  );
}
