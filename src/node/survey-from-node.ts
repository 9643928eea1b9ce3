import { mkdir, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { maskAddress, withOwnQuery } from '../http/addresses.js';
import { createConcealer } from '../http/conceal.js';
import type { Header } from '../http/headers.js';
import { formatJunit } from '../survey/gate/format-junit.js';
import type { GateReport } from '../survey/gate/outcome.js';
import type { Round } from '../survey/gate/wait-for-farm.js';
import type { Send } from '../survey/options.js';
import {
  type CommonSurveyOptions,
  type ForSeveral,
  parseSurveyUrls,
  prepareSurvey,
  runSurveys,
} from '../survey/public-survey.js';
import { findCredentials } from '../survey/sample/credentials.js';
import type { NodeSurveyReport } from '../survey/types.js';
import { InputError, messageOf } from '../text/input-error.js';
import { distinctAddresses, endpointOf, type Family, lookUpAddresses } from './http/addresses.js';
import { parseProxy, type Proxy, speaksHttp } from './http/proxy.js';
import { checkHeader, isNamed, type RequestHeader } from './http/request-headers.js';
import { type RequestOptions, sendRequest } from './http/send-request.js';
import { describeError, readAuthorities } from './http/tls.js';

export interface NodeSurveyOptions extends CommonSurveyOptions {
  /** Request headers, as an object or as pairs in which a name may repeat. `null` removes a default header. */
  headers?: Readonly<Record<string, string | null>> | Iterable<readonly [string, string | null]>;
  /** Each is `IP[:PORT]`. They are connected to in turn, keeping the URL's host name for `Host` and SNI. */
  addresses?: readonly string[];
  /** Adds every address of the URL's host to `addresses`. */
  eachAddress?: boolean;
  /** Looks up only the host's IPv4 or IPv6 addresses. */
  family?: 4 | 6;
  /** The certificates to trust in place of Node's own, as PEM text. Errors about them name `path`. */
  ca?: string | { path: string; text: string };
  /** Accepts any certificate. */
  insecure?: boolean;
  /** `[SCHEME://][USER:PASSWORD@]HOST[:PORT]`, where the scheme is http, https, socks5 or socks5h. */
  proxy?: string;
  /** A file to write the result to, as JUnit XML. */
  junit?: string;
}

type SharedNodeOptions = Omit<NodeSurveyOptions, 'url'>;
type Client = Omit<RequestOptions, 'headers'> & { headers: RequestHeader[] };

/** Of the user's headers, any other may be a credential. */
const forAnyOrigin = /^(?:user-agent|accept(?:-\w+)?)$/i;

/** The command's survey: a new connection for each request, and credentials masked throughout the report. */
export function surveyFarm(options: NodeSurveyOptions): Promise<GateReport>;
export function surveyFarm(options: ForSeveral<NodeSurveyOptions>): Promise<GateReport[]>;
export async function surveyFarm(
  options: NodeSurveyOptions | ForSeveral<NodeSurveyOptions>,
): Promise<GateReport | GateReport[] | undefined> {
  const { family, ca, insecure, junit } = options;
  const urls = parseSurveyUrls(options.url);
  const { path, text } = typeof ca === 'object' ? ca : { path: 'ca', text: ca };
  const authorities = text === undefined ? undefined : readAuthorities(text, path);
  const client: Client = { ...readHeadersAndProxy(options), family, authorities, insecure };
  if (options.browsers && client.headers.some(({ name }) => /^(?:user-agent|sec-ch-ua.*)$/i.test(name))) {
    throw new InputError("--browsers sends each browser's own User-Agent and client hints: leave those headers out");
  }
  const surveys = urls.map((url) => surveyOf(url, options, client));

  // A path that cannot be written shows before the wait, and an earlier run's result does not outlast a crash.
  if (junit !== undefined) await writeResults(junit, '');
  const reports = await runSurveys(surveys, options);
  if (junit !== undefined) await writeResults(junit, formatJunit(reports));
  return Array.isArray(options.url) ? reports : reports[0];
}

function surveyOf(url: URL, options: SharedNodeOptions, client: Client): Round<NodeSurveyReport> {
  const { headers, proxy, family } = client;
  const survey = prepareSurvey(url, options);
  const given = distinctAddresses(options.addresses ?? [], url);
  const sent: Header[] = headers.flatMap(({ name, value }) => (value ? { name, value } : []));
  const toProxy = proxy?.authorization ? [{ name: 'Proxy-Authorization', value: proxy.authorization }] : [];
  const page = {
    url: maskAddress(url),
    signedIn: url.username !== '' || sent.some(({ name }) => /^(?:cookie|authorization)$/i.test(name)),
    conceal: createConcealer(findCredentials(url, [...sent, ...toProxy])),
  };

  return async (round) => {
    let addresses = given;
    try {
      // A rollout may change the host's addresses, so each round looks them up.
      if (options.eachAddress) addresses = distinctAddresses([...given, ...(await addressesOfHost(url, family))], url);
    } catch (error) {
      const cause = new Error(`its addresses cannot be looked up: ${describeError(error)}`);
      return survey({ ...page, ...round, send: () => Promise.reject(cause) });
    }
    if (options.count !== undefined && options.count < addresses.length) {
      throw new InputError(`a count of ${options.count} cannot reach ${addresses.length} addresses: raise --count`);
    }

    const reached = new Set<string | undefined>();
    const connections: Client = { ...client, versions: new Map() };
    const send: Send = async (wanted, abort, steering, defaults) => {
      const request = { ...steering, defaults, ...connections };
      // The address that a report shows has lost its secrets.
      if (options.browsers) return sendRequest(new URL(withOwnQuery(url.href.replace(/#.*/s, ''))), abort, request);
      if (wanted !== page.url) return sendForFile(new URL(wanted), url, abort, request);
      const response = await sendRequest(url, abort, request);
      reached.add(response.address);
      return response;
    };
    const report = await survey({ ...page, ...round, send, addresses: addresses.length > 0 ? addresses : undefined });

    // Behind a proxy, this machine's resolver says nothing about the addresses that the proxy uses.
    if (addresses.length > 0 || proxy || reached.size === 0 || round.signal?.aborted) return report;
    const known = await addressesOfHost(url, family).catch(() => []);
    const furtherAddresses = known.length > 1 ? known.filter((address) => !reached.has(address)) : [];
    return furtherAddresses.length > 0 ? { ...report, furtherAddresses } : report;
  };
}

/** The user's credentials are for the page's origin. */
function sendForFile(file: URL, page: URL, signal: AbortSignal, request: Client): ReturnType<Send> {
  const { username, password } = page;
  if (file.origin === page.origin) return sendRequest(Object.assign(file, { username, password }), signal, request);
  return sendRequest(file, signal, {
    ...request,
    headers: request.headers.filter(({ name }) => forAnyOrigin.test(name)),
  });
}

function readHeadersAndProxy(options: SharedNodeOptions): { headers: RequestHeader[]; proxy?: Proxy } {
  const given = options.headers ?? {};
  const pairs = Symbol.iterator in given ? [...given] : Object.entries(given);
  const headers = pairs.map(([name, value]) => checkHeader({ name, value }));
  if (!options.proxy) return { headers };

  const proxy = parseProxy(options.proxy);
  const forProxy = speaksHttp(proxy) ? headers.filter((header) => isNamed(header, 'proxy-authorization')) : [];
  // Inside a tunnel, the proxy's credentials would reach the site.
  return {
    headers: headers.filter((header) => !forProxy.includes(header)),
    proxy: { ...proxy, authorization: forProxy.at(-1)?.value ?? proxy.authorization },
  };
}

function addressesOfHost(url: URL, family: Family | undefined): Promise<string[]> {
  return lookUpAddresses(endpointOf(url).host, family);
}

/** Writes a file for CI to collect, and makes its folder if need be. */
async function writeResults(file: string, text: string): Promise<void> {
  if (file === '') throw new InputError('--junit takes the name of a file, and was given an empty one');
  try {
    await mkdir(dirname(file), { recursive: true });
    await writeFile(file, text);
  } catch (error) {
    throw new InputError(`cannot be written: ${messageOf(error).replace(/^\w+: |, \w+ '.*$/g, '')}`, { file });
  }
}
