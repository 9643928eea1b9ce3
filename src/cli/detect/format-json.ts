import type { Detection } from '../../capabilities/provider.js';
import { printableJson } from '../../text/printable.js';

export function formatJson(detection: Detection, explain: boolean): string {
  const { userAgent, matched, capabilities, adapters, approximate, markupWriter, sources, warnings } = detection;
  const answer = {
    userAgent,
    matched,
    capabilities: toObject(capabilities),
    adapters: toObject(adapters),
    approximate,
    markupWriter,
    warnings: warnings.length > 0 ? warnings : undefined,
    sources: explain ? toObject(sources) : undefined,
  };
  return `${printableJson(answer)}\n`;
}

/** How the answer for this agent starts. */
export function formatJsonStart(userAgent: string): string {
  return `{"userAgent":${printableJson(userAgent)}`;
}

/** Several times quicker than `Object.fromEntries`. With no prototype, `__proto__` is an ordinary name. */
function toObject<Value>(map: Map<string, Value>): Record<string, Value> {
  const object = Object.create(null) as Record<string, Value>;
  map.forEach((value, name) => (object[name] = value));
  return object;
}
