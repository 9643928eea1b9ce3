import { emptyDetection } from '../empty-detection.js';
import type { CapabilityValue, Detection, RequestHeaders } from '../provider.js';

/** A set's answer to a request, as plain JSON of a bounded size. */
export interface KeptAnswer {
  stamp: string;
  /** The headers that it rests on, with null for one that was absent. */
  headers: [name: string, value: string | null][];
  /** Set where the set failed to load, so that the next page tries again. */
  documentId?: string;
  problem?: string;
  capabilities: [name: string, value: CapabilityValue][];
  /** Capabilities past the bound. */
  omitted: number;
  approximate: boolean;
}

export interface Question {
  stamp: string;
  headers: RequestHeaders;
  documentId?: string;
}

export function findAnswer(kept: readonly KeptAnswer[] | undefined, question: Question): KeptAnswer | undefined {
  return kept?.find(
    ({ stamp, headers, documentId }) =>
      stamp === question.stamp &&
      (documentId === undefined || documentId === (question.documentId ?? '')) &&
      headers.every(([name, value]) => (question.headers.get(name) ?? null) === value),
  );
}

export function detectionOf({ capabilities, approximate }: KeptAnswer, headers: RequestHeaders): Detection {
  return { ...emptyDetection(headers.get('user-agent') ?? ''), capabilities: new Map(capabilities), approximate };
}
