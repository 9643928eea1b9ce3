import { roleOf } from './header-roles.js';
import { isDirect, isSteady, largestGroup, type Body, type Sample } from './sample.js';

/** How a server usually answers. */
export interface Profile {
  name: string;
  /** The ways in which its pages and headers may name it. */
  aliases: string[];
  usualStatus: number;
  /** It gave no other status. */
  hasOneStatus: boolean;
  /** Its own whole responses with its usual status, at least two. */
  samples: Sample[];
  /** Absent where it varies. */
  body?: Body;
}

/** Profiles each server that answered often enough to show what is steady. `nameHeaders` look like servers' names. */
export function profileServers(byServer: Map<string, Sample[]>, nameHeaders: readonly string[]): Profile[] {
  return [...byServer].flatMap(([name, all]) => {
    // A replay would make one response's nonce look steady.
    const own = all.filter((sample) => isDirect(sample) && sample.body);
    // One passing error page must not hide that the server's usual page is stale.
    const samples = largestGroup(own, ({ status }) => status);
    const [first, second] = samples;
    if (!first?.status || !second) return [];
    return {
      name,
      aliases: aliasesOf(name, first, nameHeaders),
      usualStatus: first.status,
      hasOneStatus: samples.length === own.length,
      samples,
      body: isSteady(samples, ({ body }) => body?.hash) ? first.body : undefined,
    };
  });
}

function aliasesOf(name: string, first: Sample, nameHeaders: readonly string[]): string[] {
  const { headers, affinityCookies, naming, address } = first;
  const names = [
    name,
    // A server that is known by its cookie is called `cookie=value`.
    name.slice(name.indexOf('=') + 1),
    naming?.name ?? '',
    address ?? '',
    ...[...headers].flatMap(([header, value]) =>
      roleOf(header) === 'identity' || nameHeaders.includes(header) ? value : [],
    ),
    ...affinityCookies.flatMap(({ server }) => server ?? []),
  ];
  const withoutPorts = names.map((full) => full.replace(/:\d+$/, ''));
  const withoutDomains = withoutPorts.map((host) => /^[a-z][\w-]*(?=\.)/i.exec(host)?.[0] ?? host);
  return [...new Set([...names, ...withoutPorts, ...withoutDomains].filter(Boolean))];
}
