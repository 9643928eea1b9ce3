import { keptPath } from '../../http/addresses.js';
import { cookieChecksum, cookieChecksums, parseSetCookies } from '../../http/cookies.js';
import { splitRequestUrl } from '../../http/domains.js';
import { headerValue } from '../../http/headers.js';
import { isRedirect, locationOf } from '../../http/responses.js';
import { hashText, memoise } from '../../text/collections.js';
import type { NamedExchange } from '../events/name-exchange.js';
import type { Observation } from '../requests/observation.js';
import { isFailure } from '../requests/request-log.js';
import { comparableServer, isWrite, type Step, wordsOfQuery } from './steps.js';

/** A time stamp or a random fraction, as in `?_=1760086400123`. */
const cacheBuster = /[?&](?:[^=&]*=)?(?:1\d{9}|1\d{12}|0\.\d+)(?=&|$)/g;
const tokenValue = /=(?=[^&]*(?:\d|[a-z][A-Z]))[\w.~+/=-]{16,}(?=&|$)/g;
const maxCookies = 8;
const sameClockSeconds = 5;

const timeOfDate = memoise((date) => Date.parse(date), 20);

/** This runs for every page and call of a farm. */
export function toStep(named: NamedExchange, observation: Observation, pageServer: string | undefined): Step {
  const { headers, requestHeaders, naming, details } = named;
  const { request, url, milliseconds } = observation;
  const { time, method, path, type, status, doubt } = request;
  const server = comparableServer(naming.server);
  const query = url.includes('?') ? (/\?[^#]*/.exec(url)?.[0] ?? '').replace(cacheBuster, '') : '';
  // A password could be guessed from its checksum, and a token cannot.
  const bearer = /^(?:bearer|token) .*/i.exec(headerValue(requestHeaders, 'authorization'))?.[0] ?? '';
  const address = hashText(path + query + bearer);
  const step: Step = { time, method, path, type, status, server: server?.name, source: server?.source, address };
  if (isFailure(request) || isRedirect(status)) Object.assign(step, request);
  step.doubt = doubt;
  step.milliseconds = milliseconds;
  if (observation.isHeldOpen) step.isHeldOpen = true;
  if (observation.isRevalidated) step.isRevalidated = true;
  if (isWrite(step)) step.pageServer = pageServer;
  if (query !== '') {
    step.queryWords = hashText(wordsOfQuery(query)) % 10_000;
    const tokens = query.match(tokenValue);
    if (tokens) step.token = hashText(tokens.join());
  }

  const location = isRedirect(status) ? locationOf(headers, url) : undefined;
  const target = location === undefined ? undefined : splitRequestUrl(location);
  const leadsBack = (value: string): boolean => value.replace(/\?.*/s, '').endsWith(path);
  if (location && path !== '/' && [...new URL(location).searchParams.values()].some(leadsBack)) step.isPutOff = true;
  if (target) step.to = (target.site.host === observation.host ? '' : target.site.host) + keptPath(target.path);
  const ahead = Math.round((timeOfDate(headerValue(headers, 'date')) - time) / 1000);
  if (Math.abs(ahead) > sameClockSeconds + (milliseconds ?? 0) / 1000) step.ahead = ahead;

  const set = parseSetCookies(headers, details.url);
  if (set.length === 0) return step;
  const held = cookieChecksums(requestHeaders);
  const changed = set.filter(
    ({ name, value, attributes }) =>
      !named.issued.some((pin) => pin.name === name && pin.value !== undefined) &&
      (attributes.lifetime === 0 || !held.includes(cookieChecksum(name, value))),
  );
  // Some sites empty a cookie where others delete it.
  const names = changed.map(
    ({ name, value, attributes }) => (attributes.lifetime === 0 || value === '' ? '-' : '') + name.slice(0, 60),
  );
  if (names.length > 0) step.sets = names.slice(0, maxCookies).sort();
  return step;
}
