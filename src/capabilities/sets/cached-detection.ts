import { messageOf } from '../../text/input-error.js';
import { truncate } from '../../text/printable.js';
import { builtInProvider } from '../built-in/built-in-provider.js';
import {
  type CapabilityProvider,
  type CapabilityValue,
  type Detection,
  emptyDetection,
  type RequestHeaders,
} from '../provider.js';
import { agreesWith, type AskedHeaders, WatchedHeaders } from '../request-headers.js';

/** A set's answer to a request, as plain JSON of a bounded size. */
export interface CachedDetection {
  stamp: string;
  headers: AskedHeaders;
  /** Set where the set failed to load, so that the next page tries again. */
  documentId?: string;
  problem?: string;
  capabilities: [name: string, value: CapabilityValue][];
  /** Capabilities past the bound. */
  omitted: number;
  approximate: boolean;
}

export interface DetectionQuery {
  stamp: string;
  headers: RequestHeaders;
  documentId?: string;
}

export function findDetection(
  kept: readonly CachedDetection[] | undefined,
  query: DetectionQuery,
): CachedDetection | undefined {
  return kept?.find(
    ({ stamp, headers, documentId }) =>
      stamp === query.stamp &&
      (documentId === undefined || documentId === (query.documentId ?? '')) &&
      agreesWith(headers, query.headers),
  );
}

export function detectionOf({ capabilities, approximate }: CachedDetection, headers: RequestHeaders): Detection {
  return { ...emptyDetection(headers.get('user-agent') ?? ''), capabilities: new Map(capabilities), approximate };
}

const mostCapabilities = 200;
const longestText = 120;
const longestProblem = 400;

export function runDetection(provider: CapabilityProvider, { stamp, headers }: DetectionQuery): CachedDetection {
  const watched = new WatchedHeaders(headers);
  try {
    const detection = provider.detect(watched);
    const capabilities = boundedCapabilities(detection);
    const omitted = detection.capabilities.size - capabilities.length;
    return { stamp, headers: [...watched.asked], capabilities, omitted, approximate: detection.approximate };
  } catch (error) {
    return { ...failure(stamp, error), headers: [...watched.asked] };
  }
}

export function loadFailure({ stamp, documentId = '' }: DetectionQuery, error: unknown): CachedDetection {
  return { ...failure(stamp, error), documentId };
}

function failure(stamp: string, error: unknown): CachedDetection {
  const problem = truncate(messageOf(error), longestProblem);
  return { stamp, headers: [], problem, capabilities: [], omitted: 0, approximate: false };
}

/** Those that name the browser, or can be mismatches, come first and so are never left out. */
function boundedCapabilities({ capabilities }: Detection): CachedDetection['capabilities'] {
  const compared = [...builtInProvider.detect(new Map()).capabilities.keys(), 'majorver'];
  const names = new Set([...compared.filter((name) => capabilities.has(name)), ...capabilities.keys()]);
  return [...names].slice(0, mostCapabilities).map((name) => {
    const value = capabilities.get(name) ?? null;
    return [truncate(name, longestText), typeof value === 'string' ? truncate(value, longestText) : value];
  });
}
