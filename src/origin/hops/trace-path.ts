import { cleanName } from '../clean-name.js';
import { maxHops } from '../limits.js';
import { hopHeaders } from './hop-headers.js';
import type { Fields, Sighting } from './sighting.js';

export interface TracedHop extends Sighting {
  source: string;
}

const keyedHeaders = hopHeaders.map((header) => ({ ...header, key: header.name.toLowerCase() }));

/** The hops that the headers tell of, each once, nearest the browser first. */
export function tracePath(fields: Fields): TracedHop[] {
  const path: TracedHop[] = [];
  for (const { key, name: source, read } of keyedHeaders) {
    const value = fields.get(key);
    if (value === undefined) continue;
    const sightings = read(value, fields).slice(0, maxHops);
    weave(
      path,
      sightings.map(({ name, kind, outcome, product }) => ({ name: cleanName(name), kind, outcome, product, source })),
    );
  }
  return path.slice(0, maxHops);
}

/** Adds one header's hops to the path, keeping their order. */
function weave(path: TracedHop[], sightings: TracedHop[]): void {
  const unclaimed = new Set(path);
  const twins = sightings.map((sighting) => {
    const twin = findTwin([...unclaimed], sighting);
    if (twin) unclaimed.delete(twin);
    return twin;
  });

  let previous: TracedHop | undefined;
  for (const [index, sighting] of sightings.entries()) {
    const twin = twins[index];
    if (twin) merge(twin, sighting);
    else path.splice(placeFor(path, sighting, previous, twins.slice(index).find(Boolean)), 0, sighting);
    previous = twin ?? sighting;
  }
}

function findTwin(hops: TracedHop[], { name, product, outcome }: Sighting): TracedHop | undefined {
  const agreeing = hops.filter((hop) => !hop.outcome || !outcome || hop.outcome === outcome);
  if (name === undefined) {
    const caches = agreeing.filter((hop) => hop.kind === 'cache');
    return caches.length === 1 ? caches[0] : undefined;
  }
  // Fastly runs Varnish, and signs `Via` with that bare word.
  if (product === 'Fastly') return agreeing.find((hop) => hop.name === 'varnish');
  return agreeing.find(
    (hop) => hop.name?.toLowerCase() === name.toLowerCase() || (product !== undefined && hop.product === product),
  );
}

function merge(hop: TracedHop, sighting: TracedHop): void {
  // An edge's own header names its place, where `Via` has only a hash or a pseudonym.
  if (hop.source === 'Via' && sighting.kind === 'edge') Object.assign(hop, sighting);
  if (hop.kind === 'proxy') hop.kind = sighting.kind;
  hop.outcome ??= sighting.outcome;
  hop.product ??= sighting.product;
}

function placeFor(path: TracedHop[], sighting: Sighting, previous?: TracedHop, next?: TracedHop): number {
  if (previous) return path.indexOf(previous) + 1;
  if (next) return path.indexOf(next);
  const pastEdges = path.findIndex((hop) => hop.kind !== 'edge');
  return sighting.kind === 'edge' && pastEdges >= 0 ? pastEdges : path.length;
}
