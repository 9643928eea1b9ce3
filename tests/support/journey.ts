import { cookieHeader } from '../../src/http/cookies.js';

/** What plays a journey's events to a recorder, an extension or a fixture. */
export interface Player {
  send(request): void;
  respond(request, response): void;
  drop(request): void;
  commit(url: string): void;
  wait(milliseconds: number): Promise<void> | void;
  now(): number;
}

const types = { call: 'xmlhttprequest', script: 'script', stylesheet: 'stylesheet', image: 'image' };
const contentTypes = { main_frame: 'text/html', xmlhttprequest: 'application/json' };
const units = { ms: 1, s: 1000, min: 60_000 };

function durationIn(words: string[]) {
  const [, amount, unit] = words.map((word) => /^(-?\d+)(ms|s|min)$/.exec(word)).find(Boolean) ?? [];
  return unit && Number(amount) * units[unit];
}

/**
 * Plays steps such as `2 POST /login 302 /account sid=a`: the server (`2` is web-2, and `-` is none), the request, the
 * status, where it redirects to and the cookies that it sets. The step after a redirect follows it, if it has that address.
 *
 * A step is a page unless it says `call`, `script`, `stylesheet` or `image`. It may add `Name:value` for a response's
 * header, `>Name:value` for a request's, `900ms` for the time that it takes, `ahead:7min` for its server's clock,
 * `dropped` if the page then gives up on it, or `waiting` if it never ends. The next step starts a second later, or at
 * once if it says `beside`. `wait 10min` is a pause.
 */
export async function playJourney(player: Player, journey: string | string[], origin = 'https://shop.test') {
  const jars = new Map();
  let [serial, redirected] = [0, undefined];
  for (const step of [journey].flat(Infinity).flatMap((part) => part.split(', '))) {
    const [server, ...words] = step.split(' ');
    if (server === 'wait') {
      await player.wait(durationIn(words));
      continue;
    }
    const [url, location] = words.filter((word) => /^(?:\/|https?:)/.test(word)).map((path) => new URL(path, origin));
    const from = redirected?.location === url.href ? redirected.request : undefined;
    await player.wait(from || words.includes('beside') ? 1 : 1000);

    const jar = jars.get(url.host) ?? jars.set(url.host, new Map()).get(url.host);
    const headersLike = (pattern) => words.flatMap((word) => (pattern.test(word) ? [pattern.exec(word).slice(1)] : []));
    const sent = [
      ['Host', url.host],
      ['Accept-Encoding', 'gzip'],
      ...(jar.size > 0 ? [['Cookie', cookieHeader([...jar].map(([name, value]) => ({ name, value })))]] : []),
      ...headersLike(/^>([\w-]+):(.*)/),
    ];
    const type = from?.type ?? types[words.find((word) => word in types)] ?? 'main_frame';
    const method = words.find((word) => /^[A-Z]+$/.test(word)) ?? 'GET';
    const request = { id: from?.id ?? String(++serial), from, url: url.href, method, type, headers: listOf(sent) };
    player.send(request);
    if (words.includes('waiting')) continue;
    await player.wait(durationIn(words) ?? 10);
    if (words.includes('dropped')) {
      player.drop(request);
      continue;
    }

    const cookies = words.filter((word) => /^[\w.-]+=/.test(word));
    for (const [name, value] of cookies.map((pair) => pair.split('='))) {
      if (value) jar.set(name, value);
      else jar.delete(name);
    }
    const ahead = durationIn(headersLike(/^ahead:(.*)/).flat()) ?? 0;
    const headers = new Map([
      ['Content-Type', contentTypes[type] ?? 'application/octet-stream'],
      ['Date', new Date(player.now() + ahead).toUTCString()],
      ['Connection', 'keep-alive'],
      ...(server === '-' ? [] : [['X-ResponseOrigin', Number(server) ? `web-${server}` : server]]),
      ...(location ? [['Location', location.href]] : []),
      ...headersLike(/^([A-Z][\w-]+):(.*)/),
    ]);
    const set = cookies.map((pair) => [
      'Set-Cookie',
      `${pair}; HttpOnly; Path=/${/=$/.test(pair) ? '; Max-Age=0' : ''}`,
    ]);
    const status = Number(words.find((word) => /^\d{3}$/.test(word)) ?? 200);
    const isRedirect = location && status >= 300 && status < 400;
    player.respond(request, { status, headers: listOf([...headers, ...set]), location: isRedirect && location.href });
    redirected = isRedirect ? { request, location: location.href } : undefined;
    if (type !== 'main_frame' || isRedirect) continue;
    await player.wait(1);
    player.commit(url.href);
  }
  await player.wait(2000);
}

const listOf = (pairs) => pairs.map(([name, value]) => ({ name, value }));
