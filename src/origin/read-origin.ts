import { collectFields } from './collect-fields.js';
import { tracePath } from './hops/trace-path.js';
import { nameServer } from './name-server.js';
import type { Evidence, NameRule, Origin } from './types.js';

/** The server that made a response, and the way from the browser to it. */
export function readOrigin(evidence: Evidence, rules: readonly NameRule[]): Origin {
  const hops = tracePath(collectFields(evidence.headers, [])).map(({ name, kind, outcome, source }) => ({
    name: name ?? kind,
    kind,
    ...(outcome && { outcome }),
    source,
  }));
  return { ...nameServer(evidence, rules), hops };
}
