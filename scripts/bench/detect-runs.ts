// What the two benchmarks of `detect` share.

export function listAgents(list: string): string[] {
  const lines = list.split('\n').map((line) => line.trim());
  return [...new Set(lines.filter((line) => line !== '' && !line.startsWith('{')))];
}

export function countLineEnds(chunk: Buffer): number {
  let count = 0;
  for (let end = chunk.indexOf(10); end >= 0; end = chunk.indexOf(10, end + 1)) count++;
  return count;
}
