import http2 from 'node:http2';
import net from 'node:net';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { readHttp1 } from '../../../../src/node/http/read-http1.js';
import { sendRequest } from '../../../../src/node/http/send-request.js';
import { issueCertificate } from '../../../support/certificates.js';
import { listen, serve, survey } from './servers.js';

async function serveBytes(text, { staysOpen = false } = {}) {
  const server = net.createServer((socket) =>
    socket.once('data', () => socket[staysOpen ? 'write' : 'end'](text, 'latin1')),
  );
  return `http://127.0.0.1:${await listen(server)}/`;
}

async function get(url, options) {
  const { status, headers, body } = await sendRequest(new URL(url), new AbortController().signal, options);
  const byName = Object.fromEntries(headers.map(({ name, value }) => [name, value]));
  return { status, headers: byName, text: await new Response(body).text() };
}

const ok = 'HTTP/1.1 200 OK\r\n';
const rest = 'Content-Length: 4\r\n\r\npage';
const chunked = `${ok}Transfer-Encoding: chunked\r\n\r\n`;
const zipped = gzipSync('page').toString('latin1');

describe('HTTP/1', () => {
  test.each([
    ['a folded header', `${ok}A: one\r\n\t two\r\n${rest}`, { A: 'one two' }],
    ['bare LFs', 'HTTP/1.1 200 OK\nA: b\nContent-Length: 4\n\npage', { A: 'b' }],
    ['doubled CRs', `${ok}A: b\r\n${rest}`.replaceAll('\r', '\r\r'), { A: 'b' }],
    ['a control byte', `${ok}Set-Cookie: a=\x01b\x7f\r\n${rest}`, { 'Set-Cookie': 'a=\x01b\x7f' }],
    ['a space before the colon', `${ok}A : b\r\nContent-Length : 4\r\n\r\npage`, { A: 'b' }],
    ['a repeated length', `${ok}Content-Length: 4\r\n${rest}`],
    ['a list of lengths', `${ok}Content-Length: 4, 04\r\n\r\npage`],
    ['lines that are no headers', `${ok}Warning from PHP\r\nA b: c\r\n: d\r\nE: f\r\n${rest}`, { E: 'f' }],
    ['UTF-8 that ends in the byte A0', `${ok}A: voil\xc3\xa0\r\n${rest}`, { A: 'voilà' }],
    ['a bare status', `\r\nhttp/1.0  200\r\n${rest}`],
    ['interim responses', `HTTP/1.1 100 Continue\r\n\r\nHTTP/1.1 103 Early Hints\r\nLink: </a>\r\n\r\n${ok}${rest}`],
    ['bytes beyond the length', `${ok}${rest}\r\nmore`],
    ['a length beside chunks', `${ok}Content-Length: 1\r\nTransfer-Encoding: Chunked\r\n\r\n4\r\npage\r\n0\r\n\r\n`],
    ['untidy chunks and a trailer', `${chunked}01 \np\n3;a=b\r\nage\r\n000\r\nA: b\r\n\r\n`],
    ['a transfer coding', `${ok}Transfer-Encoding: gzip\r\nContent-Length: ${zipped.length}\r\n\r\n${zipped}`],
    ['a header of 100 KB', `${ok}A: ${' b'.repeat(50_000)}\r\n${rest}`],
  ])('reads %s, without waiting for the server to hang up', async (_title, bytes, headers = {}) => {
    expect(await get(await serveBytes(bytes, { staysOpen: true }))).toMatchObject({
      status: 200,
      headers,
      text: 'page',
    });
  });

  test('reads a body or headers that end with the connection', async () => {
    expect((await get(await serveBytes('HTTP/1.0 200 OK\r\n\r\npage'))).text).toBe('page');
    expect((await get(await serveBytes('HTTP/1.0 302 Found\r\nLocation: /a\r\n'))).status).toBe(302);
  });

  test.each([
    [101, [{ cause: expect.stringContaining('switched protocols') }]],
    [204, []],
    [304, []],
  ])('expects no body after a %i', async (status, errors) => {
    const url = await serveBytes(`HTTP/1.1 ${status} X\r\nUpgrade: websocket\r\n\r\n`, { staysOpen: true });
    expect((await survey(url, '--count=1', '--json')).report.unnamed).toMatchObject({
      statuses: { [status]: 1 },
      errors,
    });
  });

  test.each([
    [`${ok}Content-Length: 3\r\n${rest}`, 'Content-Length headers disagree'],
    [`${ok}A: \0\r\n${rest}`, 'NUL byte'],
    [`${ok}A: b`, 'aborted'],
    [`${ok}Content-Length: 5\r\n\r\npage`, 'aborted'],
    [`${chunked}4\r\npage\r\n`, 'aborted'],
    [`${chunked}<html>\r\n`, 'chunks are damaged'],
    [`${chunked}2\r\npage\r\n0\r\n\r\n`, 'chunks are damaged'],
    ['SSH-2.0-OpenSSH_9.2\r\n', 'not HTTP'],
    ['\x15\x03\x01\x00\x02\x02\x46', 'speaks TLS'],
    ['HTTP/1.1 100 Continue\r\n\r\n'.repeat(11_000), 'longer than 256 KB'],
  ])('fails for broken response %#', async (bytes, cause) => {
    await expect(get(await serveBytes(bytes))).rejects.toThrow(cause);
  });

  test('gives the same body however it is cut into chunks and packets', async () => {
    const pieces = fc.array(fc.string({ unit: fc.constantFrom(...'a0\r\n;\xff'), minLength: 1, maxLength: 20 }));
    await fc.assert(
      fc.asyncProperty(
        pieces,
        fc.constantFrom('\n', '\r\n'),
        fc.integer({ min: 1, max: 40 }),
        async (parts, end, size) => {
          const framed = [...parts, ''].map((part) => part.length.toString(16) + end + part + end);
          const bytes = Buffer.from(chunked.replaceAll('\r\n', end) + framed.join(''), 'latin1');
          const packets = async function* () {
            for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
          };
          let body = '';
          for await (const chunk of (await readHttp1(packets())).chunks) body += chunk.toString('latin1');
          expect(body).toBe(parts.join(''));
        },
      ),
    );
  });

  test('keeps a line break in a steering cookie from starting a header', async () => {
    const { url, seen } = await serve();
    await get(url, { cookies: [{ name: 'lb', value: 'a\rX-More: 1' }] });
    expect(seen[0].headers.cookie).toBe('lb=a X-More: 1');
  });
});

describe.each(['https', 'http'])('a server that speaks only HTTP/2 over %s', (scheme) => {
  async function serveHttp2(respond) {
    const server =
      scheme === 'https' ? http2.createSecureServer(await issueCertificate(['shop.test'])) : http2.createServer();
    let connections = 0;
    server.on('session', (session) => {
      const turn = connections++;
      session.on('stream', (stream, headers) =>
        respond(
          stream.on('error', () => undefined),
          headers,
          turn,
        ),
      );
    });
    return `${scheme}://127.0.0.1:${await listen(server)}/`;
  }

  test('is surveyed with the given headers, on one connection for each request', async () => {
    const seen = [];
    const url = await serveHttp2((stream, headers, turn) => {
      seen.push(headers);
      stream.respond({ 'x-responseorigin': `web-${turn % 2}`, 'content-encoding': 'gzip' });
      stream.end(gzipSync(`Build ${turn % 2 ? 'old' : 'new'}`));
    });
    const { report } = await survey(
      `${url}a?b`,
      '-k',
      '--count=24',
      '--json',
      '-H',
      'Host: shop.test',
      '-H',
      'Cookie: a=1',
    );
    expect(report).toMatchObject({ compared: ['web-0', 'web-1'], differences: [{ field: 'body' }] });
    expect(report.unnamed).toBeUndefined();
    expect(seen.at(-1)).toMatchObject({ ':authority': 'shop.test', ':path': '/a?b', cookie: 'a=1' });
  });

  test.each([
    ['is cancelled', (stream) => stream.close(http2.constants.NGHTTP2_CANCEL)],
    ['fails', (stream) => stream.destroy(new Error('crash'))],
    ['loses its connection', (stream) => stream.session.destroy()],
  ])('fails where a body %s', async (_title, breakOff) => {
    const url = await serveHttp2((stream) => {
      stream.respond({}, { waitForTrailers: true });
      stream.write('half', () => setTimeout(breakOff, 20, stream));
    });
    await expect(get(url, { insecure: true })).rejects.toThrow('aborted');
  });

  test('fails where a body is shorter than announced, and the stream is reset with NO_ERROR', async () => {
    const frame = (type, flags, stream, payload) =>
      Buffer.concat([Buffer.from([0, 0, payload.length, type, flags, 0, 0, 0, stream]), Buffer.from(payload)]);
    // `:status: 200` and `content-length: 2000` in HPACK. Node's own server would end the stream before it resets it.
    const head = [0x88, 0x0f, 0x0d, 4, ...Buffer.from('2000')];
    const server = net.createServer((socket) => {
      socket.resume().write(frame(4, 0, 0, []));
      setTimeout(() => socket.write(Buffer.concat([frame(1, 4, 1, head), frame(0, 0, 1, 'hello world')])), 200);
      setTimeout(() => socket.write(frame(3, 0, 1, [0, 0, 0, 0])), 250);
    });
    const origin = `http://127.0.0.1:${await listen(server)}`;
    await expect(get(origin, { versions: new Map([[`${origin} `, 'h2']]) })).rejects.toThrow('aborted');
  });
});

test('goes back to HTTP/1.1 for a page that asks for it', async () => {
  const server = http2.createSecureServer(
    { ...(await issueCertificate(['shop.test'])), allowHTTP1: true },
    (request, response) =>
      request.stream ? request.stream.close(http2.constants.NGHTTP2_HTTP_1_1_REQUIRED) : response.end('page'),
  );
  expect((await get(`https://127.0.0.1:${await listen(server)}/`, { insecure: true })).text).toBe('page');
});
