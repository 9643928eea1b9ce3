import { printable } from '../../../text/printable.js';
import type { CacheKeyCheck } from '../types.js';

/** The warnings for a check: none where it found nothing. */
export function describeCacheKey({ length, clashes, partingLength, unchecked }: CacheKeyCheck): string[] {
  const sentences: string[] = [];
  const [gravest, ...others] = clashes;
  if (gravest) {
    const also = others.length > 0 ? ` The same goes for ${listSome(others.map(({ name }) => name))}.` : '';
    sentences.push(
      `${gravest.name} shares this agent's cache key (its first ${length} characters) but gets another answer ` +
        `(${listSome(gravest.differences)}), and the first to reach the server decides for both.${also} ` +
        `Set userAgentCacheKeyLength to ${partingLength} or more to part them.`,
    );
  }
  if (unchecked.length > 0) {
    sentences.push(`Detection fails for ${listSome(unchecked)}, with the same cache key, so no comparison was made.`);
  }
  return sentences.map(printable);
}

function listSome(items: string[]): string {
  const shown = items.slice(0, 3).join(', ');
  return items.length > 3 ? `${shown} and ${items.length - 3} more` : shown;
}
