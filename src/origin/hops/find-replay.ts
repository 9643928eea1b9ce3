import type { Naming } from '../types.js';
import { hopHeaders } from './hop-headers.js';
import { hitWord } from './read-outcome.js';
import type { Fields } from './sighting.js';
import { tracePath } from './trace-path.js';

const hitHeaders = new Set(hopHeaders.filter((header) => header.reportsHits).map(({ name }) => name.toLowerCase()));

/** Whether a shared cache answered in the server's place, and which. */
export function findReplay(fields: Fields, fromCache: boolean): Naming['replayed'] {
  const hit = mayReportHit(fields) ? tracePath(fields).find((hop) => hop.outcome === 'hit') : undefined;
  const by = hit?.product ?? hit?.name;
  if (hit) return by === undefined ? {} : { by };
  // The browser's own cache may have added the age.
  const ages = fromCache ? undefined : fields.get('age');
  return ages?.split(',').some((age) => /^ *0*[1-9]\d*$/.test(age)) ? {} : undefined;
}

/** Spares most responses the parsing of their hops. */
function mayReportHit(fields: Fields): boolean {
  for (const [name, value] of fields) {
    if (name === 'x-varnish' ? value.includes(' ') : hitHeaders.has(name) && hitWord.test(value)) return true;
  }
  return false;
}
