import { emptyDetection, type CapabilityValue, type Detection, type RequestHeaders } from '../provider.js';

/** A set's answer to a request, as plain JSON of a bounded size. */
export interface CachedDetection {
  stamp: string;
  /** The headers that the set read, with null for one that was absent. */
  headers: [name: string, value: string | null][];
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
      headers.every(([name, value]) => (query.headers.get(name) ?? null) === value),
  );
}

export function detectionOf({ capabilities, approximate }: CachedDetection, headers: RequestHeaders): Detection {
  return { ...emptyDetection(headers.get('user-agent') ?? ''), capabilities: new Map(capabilities), approximate };
}
