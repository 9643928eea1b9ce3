import { headerValue } from '../../src/http/headers.js';
import { isPageOrCall, isRequest, type Recording, serverHeader } from './recording.js';

export function describe({ name, servers, balancing, fault, amount, broken }: Recording): string {
  const state = fault ? `${fault}${amount ? ` (${amount})` : ''} on ${broken.join(', ')}` : 'healthy';
  return `${name}: ${servers.length} servers, ${balancing}, ${state}`;
}

export const secondsInto = ({ events }: Recording, time: number) =>
  ((time - events[0].details.timeStamp) / 1000).toFixed(2);

const local = (url: string) => url.replace(/^http:\/\/[^/]+/, '');
const brief = (cookie: string) => cookie.trim().replace(/^([^=]{0,24})[^=]*=([^;]{0,4}).*/, '$1=$2');

function briefSetCookie(line: string, now: number): string {
  const isDeleted = /max-age=(0|-)/i.test(line) || Date.parse(/expires=([^;]+)/i.exec(line)?.[1]) < now;
  return isDeleted ? brief(line).replace(/=.*/, '=(deleted)') : brief(line);
}

/** One line for each step, page and call, and for each asset that sets a cookie or whose address fails at some time. */
export function linesOf(recording: Recording): string[] {
  const requests = recording.events.filter(isRequest);
  const failing = new Set(
    requests.filter(({ details }) => details.statusCode >= 400).map(({ details }) => details.url),
  );
  const sent = new Map();
  const lines = recording.steps.map(({ time, text, showedFault }) => ({
    time,
    text: `# ${text}${showedFault ? ' (THE FAULT SHOWS)' : ''}`,
  }));
  for (const { event, details } of requests) {
    const { requestId, timeStamp, type, responseHeaders = [] } = details;
    if (event === 'sent') sent.set(requestId, details);
    const set = responseHeaders.filter(({ name }) => name.toLowerCase() === 'set-cookie');
    if (event === 'sent' || !(isPageOrCall(details) || failing.has(details.url) || set.length > 0)) continue;
    const request = sent.get(requestId);
    const cookies = headerValue(request?.requestHeaders, 'cookie');
    const location = headerValue(responseHeaders, 'location');
    const parts = [
      (headerValue(responseHeaders, serverHeader.toLowerCase()) || '-').padEnd(6),
      { main_frame: 'page', xmlhttprequest: 'call' }[type] ?? type,
      details.method,
      local(details.url),
      details.statusCode ?? details.error,
      details.fromCache && '(cache)',
      request && `${Math.round(timeStamp - request.timeStamp)}ms`,
      location && `→ ${local(location)}`,
      cookies && `sent[${cookies.split(';').map(brief).join(' ')}]`,
      set.length > 0 && `set[${set.map(({ value }) => briefSetCookie(value, timeStamp)).join(' ')}]`,
    ];
    lines.push({ time: timeStamp, text: parts.filter(Boolean).join(' ') });
  }
  lines.sort((a, b) => a.time - b.time);
  return [describe(recording), ...lines.map(({ time, text }) => `${secondsInto(recording, time).padStart(7)} ${text}`)];
}
