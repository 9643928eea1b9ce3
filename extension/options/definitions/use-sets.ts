import { useEffect, useState } from 'preact/hooks';
import type { ListedSet } from '../../../src/capabilities/sets/catalogue.js';
import { browser } from '../../browser-api.js';
import { listSets } from '../../storage/read-sets.js';
import { sessionKeys } from '../../storage/session-keys.js';
import { t } from '../../ui/t.js';
import { problemText } from './use-loaded.js';

interface Catalogue {
  sets: ListedSet[];
  problem?: string;
}

/** The catalogue, following what other pages do to it. Undefined until it has been read. */
export function useSets(): [Catalogue | undefined, reload: () => void] {
  const [catalogue, setCatalogue] = useState<Catalogue>();

  function reload(): void {
    listSets().then(
      (sets) => setCatalogue({ sets }),
      (error: unknown) => setCatalogue({ sets: [], problem: t('setsUnreadable', problemText(error)) }),
    );
  }

  useEffect(() => {
    const { onChanged } = browser.storage.session;
    const follow = (changes: object): void => {
      if (sessionKeys.assignments in changes) reload();
    };
    onChanged.addListener(follow);
    reload();
    return () => onChanged.removeListener(follow);
  }, []);
  return [catalogue, reload];
}
