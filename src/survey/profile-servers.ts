import { roleOf } from './header-roles.js';
import { groupBy, isSteady, type Body, type Sample } from './sample.js';

/** What a server usually responses. */
export interface Profile {
  name: string;
  /** The ways in which its pages and headers may name it. */
  aliases: string[];
  /** Absent where it varies. */
  status?: number;
  /** Its own whole responses with its usual status, at least two. */
  samples: Sample[];
  /** Absent where it varies. */
  body?: Body;
}

/** Profiles each server that answered often enough to show what is steady. */
export function profileServers(byServer: Map<string, Sample[]>, texts: ReadonlyMap<string, string>): Profile[] {
  return [...byServer].flatMap(([name, all]) => {
    // A replay would make one response's nonce look steady.
    const own = all.filter(({ replayed, body, status }) => !replayed && body && status !== 429);
    // One passing error page must not hide that the server's usual page is stale.
    const [samples = []] = [...groupBy(own, ({ status }) => status).values()].sort((a, b) => b.length - a.length);
    const [first, second] = samples;
    if (!first?.body || !second) return [];
    return {
      name,
      aliases: aliasesOf(name, first),
      status: samples.length === own.length ? first.status : undefined,
      samples,
      body: isSteady(samples, ({ body }) => body?.hash)
        ? { ...first.body, text: texts.get(first.body.hash) }
        : undefined,
    };
  });
}

function aliasesOf(name: string, { headers, affinityCookies }: Sample): string[] {
  const names = [
    name,
    ...[...headers].flatMap(([header, value]) => (roleOf(header) === 'identity' ? value : [])),
    ...affinityCookies.flatMap(({ server }) => server ?? []),
  ];
  const withoutPorts = names.map((full) => full.replace(/:\d+$/, ''));
  const withoutDomains = withoutPorts.map((host) => /^[a-z][\w-]*(?=\.)/i.exec(host)?.[0] ?? host);
  return [...new Set([...names, ...withoutPorts, ...withoutDomains].filter(Boolean))];
}
