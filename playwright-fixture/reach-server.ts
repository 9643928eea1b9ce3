import type { APIRequest, BrowserContext, Cookie } from '@playwright/test';
import { applicationAt } from '../src/affinity/application.js';
import type { Pin } from '../src/affinity/ledger.js';
import { planMove } from '../src/affinity/plan-switch.js';
import { bareAddress, maskAddress } from '../src/http/addresses.js';
import { cookieHeader, type StoredCookie } from '../src/http/cookies.js';
import type { SiteSettings } from '../src/settings/settings-for.js';
import { conductSurvey } from '../src/survey/conduct-survey.js';
import type { Send } from '../src/survey/options.js';
import { InputError } from '../src/text/input-error.js';
import { printable } from '../src/text/printable.js';
import { listed } from '../src/text/words.js';

/** The servers behind an address, and the ways to them. */
export interface KnownFarm {
  address: URL;
  settings: SiteSettings;
  servers: string[];
  pins: Pin[];
}

/** Surveys an address with the project's own proxy, certificates and headers, and without its cookies. */
export async function findServers(api: APIRequest, address: URL, settings: SiteSettings): Promise<KnownFarm> {
  const client = await api.newContext();
  const send: Send = async (_shown, _signal, { cookies = [] }) => {
    // A header of our own keeps the client from sending back what it was given.
    const headers = { Connection: 'close', Cookie: cookieHeader(cookies) };
    const response = await client.get(address.href, { headers, maxRedirects: 0 });
    const body = new Blob([new Uint8Array(await response.body())]).stream();
    return { status: response.status(), headers: response.headersArray(), body };
  };
  try {
    const report = await conductSurvey({ url: maskAddress(address), rules: settings.rules, send });
    const met = report.groupedBy === 'variant' ? [] : report.servers;
    const servers = [...new Set([...met.map(({ name }) => name), ...settings.routes.keys()])].sort();
    if (servers.length > 0) return { address, settings, servers, pins: report.pins ?? [] };
    const cause = report.state === 'unreachable' ? 'does not answer' : 'names no server';
    throw new InputError(`${bareAddress(address)} ${cause}: response-origin survey says more about it`);
  } finally {
    await client.dispose();
  }
}

/** The name that a server gives, from that name or its alias. */
export function ownNameOf(name: string, { servers }: SiteSettings): string {
  return [...servers].find(([, { alias }]) => alias === name)?.[0] ?? name;
}

/**
 * Leads a context to one server as Switch does: by its route in the settings, or else by the balancer's cookies.
 * Says whether the context now sends a route's header.
 */
export async function leadTo(server: string, context: BrowserContext, farm: KnownFarm): Promise<boolean> {
  const { address, settings, servers, pins } = farm;
  const held = await cookiesOf(context, address.href);
  const application = applicationAt(pins, address, server);
  const plan = planMove(server, { address, application, settings, pins, held, now: Date.now() / 1000 });
  if ('refusal' in plan) {
    const cause = !servers.includes(server)
      ? `${server} did not answer at ${bareAddress(address)}, where ${listed(servers)} did`
      : plan.refusal === 'session'
        ? `the cookie ${plan.cookie} would lead to ${server}, but it may hold the session`
        : `no cookie of the balancer leads to ${server}`;
    throw new InputError(printable(`${cause}: give ${server} a route in the settings`));
  }

  await context.addCookies(plan.changes.map(({ after }) => toCookie(after, address)));
  const { header, value } = plan.route ?? {};
  if (header === undefined || value === undefined) return false;
  const isRouted = ({ host, protocol }: URL): boolean =>
    host === address.host && [address.protocol, 'https:'].includes(protocol);
  // Playwright routes only the first request of a chain of redirects, and gives the rest that request's headers.
  // Shown by playwright-fixture.test.ts: "a project that installs the tarball".
  await context.route(isRouted, (route) =>
    route.fallback({ headers: { ...route.request().headers(), [header.toLowerCase()]: value } }),
  );
  return true;
}

export async function cookiesOf(context: BrowserContext, url: string): Promise<StoredCookie[]> {
  return (await context.cookies(url)).map(toStored);
}

const sameSites = { strict: 'Strict', lax: 'Lax', none: 'None' } as const;

function toStored({ name, value, domain, path, secure, httpOnly }: Cookie): StoredCookie {
  const scope = domain.startsWith('.') ? domain.slice(1) : undefined;
  return { name, value, domain: scope, path, secure, httpOnly, partitioned: false };
}

function toCookie(cookie: StoredCookie, { hostname }: URL): Parameters<BrowserContext['addCookies']>[0][number] {
  const { name, value, domain, path, secure, httpOnly, sameSite, expires } = cookie;
  const place = { path, domain: domain === undefined ? hostname : `.${domain}` };
  return { name, value, ...place, secure, httpOnly, expires, sameSite: sameSite && sameSites[sameSite] };
}
