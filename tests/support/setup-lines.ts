import { readFileSync } from 'node:fs';

const page = readFileSync(new URL('../../docs/server-setup.md', import.meta.url), 'utf8');

/** The code blocks that the manual prints under a server's heading. */
export function documentedLines(server: string): string[] {
  const section = page.split(/^## /m).find((text) => text.startsWith(`${server}\n`)) ?? '';
  return [...section.matchAll(/^```\w+\n(.*?)\n```$/gms)].map(([, code]) => code);
}
