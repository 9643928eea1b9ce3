import { parseNamedList } from './header-lists.js';
import { isFastlyNode } from './hops/read-x-cache.js';
import { readFreeText } from './names.js';

export interface ServerHeader {
  name: string;
  read: (value: string) => string | undefined;
}

/** What a template leaves behind when its variable is unset or misspelt. */
const placeholder = /^(?:\(null\)|null|nil|none|undefined|unknown|n\/a|\$\{?\w+\}?|%[{[].*|\{\{.*)$/i;
const product = /^(?:(?:nginx|apache|openresty|varnish|haproxy|envoy|cloudflare)$|[a-z-]+\/v?\d+\.\d)/i;
const randomId = /^(?:[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}|[\da-f]{32})$/i;
const address = /^(?:unix:|\[|\d+\.\d+\.\d+\.\d+)/;

const isIdentifier = (text: string): boolean => !placeholder.test(text) && !product.test(text) && !isFastlyNode(text);
const isHostName = (text: string): boolean => isIdentifier(text) && !randomId.test(text);

/** A UUID is taken for a server's only where the header's name promises an id. Elsewhere it may be a request's. */
const readIdentifier = (value: string): string | undefined => readFreeText(value, isIdentifier);
const readHostName = (value: string): string | undefined => readFreeText(value, isHostName);

/** nginx lists every server that it tried, and the last one answered. */
function readUpstream(value: string): string | undefined {
  if (value.endsWith('…')) return undefined;
  const tried = value.split(/,| : /).map((member) => member.trim());
  const last = tried.findLast(Boolean) ?? '';
  // With no server left to try, nginx ends the list with the name of the group.
  const isGroup = !address.test(last) && tried.some((member) => address.test(member));
  return !isGroup && isHostName(last) ? last : undefined;
}

function readNextHop(value: string): string | undefined {
  const nextHop = parseNamedList(value)[0]?.parameters.get('next-hop');
  return typeof nextHop === 'string' ? nextHop : undefined;
}

/** Strongest first. */
export const serverHeaders: readonly ServerHeader[] = [
  { name: 'X-ResponseOrigin', read: (value) => readFreeText(value, (member) => member !== '(null)') },
  { name: 'X-Backend-Server', read: readHostName },
  { name: 'X-Backend', read: readHostName },
  { name: 'X-Server', read: readHostName },
  { name: 'X-Server-Name', read: readHostName },
  { name: 'X-Server-Id', read: readIdentifier },
  { name: 'X-Node', read: readHostName },
  { name: 'X-Instance-Id', read: readIdentifier },
  { name: 'X-Hostname', read: readHostName },
  { name: 'X-BEServer', read: readHostName },
  { name: 'X-CalculatedBETarget', read: readHostName },
  { name: 'X-Upstream', read: readUpstream },
  { name: 'X-Upstream-Addr', read: readUpstream },
  { name: 'X-Served-By', read: readHostName },
  { name: 'Proxy-Status', read: readNextHop },
];
