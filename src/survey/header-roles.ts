import { evidenceHeaders } from '../origin/collect-fields.js';
import { serverHeaders } from '../origin/server-headers.js';

export type HeaderRole =
  /** Says which software or configuration runs. */
  | 'build'
  /** Computed from the body. */
  | 'digest'
  /** Says which machine this is, or where. */
  | 'identity'
  /** Belongs to the request, the connection or the moment. */
  | 'volatile'
  | 'other';

/** Matches a name that has one of these as a word between hyphens. */
export function withWord(words: string): RegExp {
  return new RegExp(`(?:^|[-_])(?:${words})(?:$|[-_])`);
}

const naming = new Set(serverHeaders.map(({ name }) => name.toLowerCase()));
const transport =
  /^(?:…|date|expires|set-cookie|connection|keep-alive|transfer-encoding|x-amz-cf-id|x-timer|report-to)$/;
const digest = /^(?:etag|(?:content-|repr-)?digest)$|(?:content|body)-(?:md5|hash|checksum|sha\d*)$/;
const build = withWord(
  'last-modified|build|built|version|ver|release|revision|rev|commit|git|sha|deploy(?:ed|ment)?|config|checksum|hash',
);
const measure = withWord(
  'time|timestamp|timing|runtime|uptime|duration|elapsed|latency|ttl|retry|rate-?limit|count|counter|hits|load|memory|' +
    'requests?|connections?|trace|traceparent|span|nonce',
);
const identity = withWord(
  'host|hostname|node|pod|instance|container|machine|worker|pid|ip|addr|zone|az|region|rack|dc',
);

export function roleOf(lowerCaseName: string): HeaderRole {
  if (naming.has(lowerCaseName)) return 'identity';
  if (evidenceHeaders.has(lowerCaseName) || transport.test(lowerCaseName)) return 'volatile';
  if (digest.test(lowerCaseName)) return 'digest';
  if (build.test(lowerCaseName)) return 'build';
  if (measure.test(lowerCaseName)) return 'volatile';
  return identity.test(lowerCaseName) ? 'identity' : 'other';
}
