import { emptyDetection, type CapabilityValue, type Detection, type RequestHeaders } from '../provider.js';
import { agreesWith, type AskedHeaders } from '../request-headers.js';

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
