import { blob } from 'node:stream/consumers';
import type { TextFile } from '../../capabilities/provider.js';
import { isHeaderName } from '../../http/headers.js';
import { openFile } from '../../node/files/open-file.js';
import { parseRequestHeader, type RequestHeader } from '../../node/http/request-headers.js';
import type { NodeSurveyOptions } from '../../node/survey-from-node.js';
import type { NameRule } from '../../origin/types.js';
import { readSettingsFile } from '../../settings/settings-file.js';
import { defaultMaxFiles, maxCount, mostFiles } from '../../survey/bounds.js';
import { parseWait } from '../../survey/gate/wait-for-farm.js';
import type { ForSeveral } from '../../survey/public-survey.js';
import { InputError } from '../../text/input-error.js';
import { quote } from '../../text/printable.js';
import type { InputFile } from '../../text/read-bytes.js';
import { readTextFile } from '../../text/read-text.js';
import { parseArguments, report } from '../terminal.js';

export const usage = `Usage: response-origin survey URL... [options]

Requests each URL repeatedly (GET, no redirects) and shows which servers answer and where they differ.

  --count N             How many requests, from 1 to ${maxCount} (default: until a further server is unlikely)
  --header NAME         A response header that names the server, ahead of the known ones (repeatable)
  --settings FILE       Name the servers by the rules and aliases in a file exported from Options
  --assets              Also ask every server for the page's scripts, style sheets, fonts and pictures
  --max-files N         With --assets, check at most this many files (default: ${defaultMaxFiles})
  --ignore REGEX        Leave out what matches, in the body, in 'name: value' header lines, or a file's path (repeatable)
  --sticky              Also send each server's affinity cookie back, and count the requests that stray
  --browsers            Compare what today's browsers get, in place of what the servers give
  --json                Print the report as JSON, one line for each URL

  --expect N            Exit with 1 unless exactly N servers gave the page and were compared
  --contains TEXT       Exit with 1 unless each server's body or headers hold TEXT (repeatable)
  --wait DURATION       Repeat until the farm passes, for at most this long, such as 90s or 5m
  --junit FILE          Also write the result as JUnit XML

  --address IP[:PORT]   Connect to this address, keeping the URL's host name (repeatable)
  --each-address        Connect to every address of the URL's host
  -4, --ipv4            Look up IPv4 addresses only
  -6, --ipv6            Look up IPv6 addresses only

  -H, --request-header 'Name: value'
                        Send a header (repeatable). 'Name:' removes one, and @FILE reads one a line.
  --cacert FILE         Trust the certificates in this PEM file, and no others
  -k, --insecure        Accept any certificate
  -x, --proxy URL       Go through an http, https, socks5 or socks5h proxy
  -h, --help            Show this

Exit status: 0 fine; 1 differences, failures, strays, an unmet demand or Ctrl-C; 2 bad input or unreachable.
With --expect, --contains or --wait, a survey that could not tell exits with 1.
`;

const flags = {
  count: { type: 'string' },
  header: { type: 'string', multiple: true },
  expect: { type: 'string' },
  settings: { type: 'string' },
  assets: { type: 'boolean' },
  'max-files': { type: 'string' },
  ignore: { type: 'string', multiple: true },
  contains: { type: 'string', multiple: true },
  wait: { type: 'string' },
  junit: { type: 'string' },
  sticky: { type: 'boolean' },
  browsers: { type: 'boolean' },
  json: { type: 'boolean' },
  address: { type: 'string', multiple: true },
  'each-address': { type: 'boolean' },
  ipv4: { type: 'boolean', short: '4' },
  ipv6: { type: 'boolean', short: '6' },
  'request-header': { type: 'string', short: 'H', multiple: true },
  cacert: { type: 'string' },
  insecure: { type: 'boolean', short: 'k' },
  proxy: { type: 'string', short: 'x' },
  help: { type: 'boolean', short: 'h' },
} as const;

export interface SurveyArguments {
  options: ForSeveral<NodeSurveyOptions>;
  json: boolean;
}

/** Reads the flags, and the files that they name. */
export async function parseSurveyArguments(args: string[]): Promise<SurveyArguments | 'help'> {
  const { values, positionals } = parseArguments('survey', args, flags);
  if (values.help) return 'help';
  const [url, ...further] = positionals;
  if (url === undefined) throw new InputError('give an address, as in response-origin survey https://example.com/');
  // It is not quoted, since it is often the token of a header that lost its quotation marks.
  if (!further.every((text) => /^\s*https?:\/\//i.test(text))) {
    throw new InputError(
      "each address starts with http:// or https://: put a header in quotes, as in -H 'A: b', and a text too",
    );
  }
  if (values.ipv4 && values.ipv6) throw new InputError('give --ipv4 or --ipv6, or neither for both kinds of address');
  if (values['max-files'] !== undefined && !values.assets) throw new InputError('--max-files needs --assets');
  const unnamed = (['cacert', 'settings'] as const).find((flag) => values[flag] === '');
  if (unnamed) throw new InputError(`--${unnamed} takes the name of a file, and was given an empty one`);

  const headers = (await Promise.all((values['request-header'] ?? []).map(readRequestHeaders))).flat();
  return {
    options: {
      url: positionals,
      count: parseNumber('--count', values.count),
      rules: (values.header ?? []).map(parseNamingHeader),
      settings: values.settings === undefined ? undefined : await readSettingsFile(await open(values.settings)),
      assets: values.assets,
      maxFiles: parseNumber('--max-files', values['max-files'], mostFiles),
      ignore: values.ignore,
      expected: parseNumber('--expect', values.expect),
      contains: values.contains,
      wait: values.wait === undefined ? undefined : parseWait(values.wait),
      junit: values.junit,
      sticky: values.sticky,
      browsers: values.browsers,
      addresses: values.address,
      eachAddress: values['each-address'],
      family: values.ipv4 ? 4 : values.ipv6 ? 6 : undefined,
      headers: headers.map(({ name, value }) => [name, value] as const),
      ca: values.cacert === undefined ? undefined : await readText(values.cacert),
      // Node's own switch counts too, as it does for any other program that runs on Node.
      insecure: values.insecure ?? process.env.NODE_TLS_REJECT_UNAUTHORIZED === '0',
      proxy: values.proxy,
    },
    json: values.json ?? false,
  };
}

function parseNumber(flag: string, text: string | undefined, most = maxCount): number | undefined {
  if (text === undefined) return undefined;
  if (/^\d+$/.test(text) && Number(text) >= 1 && Number(text) <= most) return Number(text);
  throw new InputError(`${flag} must be a whole number from 1 to ${most}, not ${quote(text)}`);
}

function parseNamingHeader(name: string): NameRule {
  if (isHeaderName(name)) return { from: 'header', name };
  throw new InputError(
    '--header takes only the name of the response header that names the server, such as X-Pod: to send a header, use -H',
  );
}

async function readRequestHeaders(argument: string): Promise<RequestHeader[]> {
  if (!argument.startsWith('@')) return [parseRequestHeader(argument)];
  const { path, text } = await readText(argument.slice(1));
  // A script whose secret is unset leaves an empty file, and the survey would go ahead signed out without a word.
  if (text.trim() === '') report(`${path}: warning: it is empty, so it adds no header`);
  return text
    .split(/\r?\n/)
    .flatMap((line, index) => (line.trim() === '' ? [] : parseRequestHeader(line, { file: path, line: index + 1 })));
}

async function readText(path: string): Promise<TextFile> {
  return readTextFile(await open(path));
}

async function open(path: string): Promise<InputFile> {
  return path === '-' ? { path: 'stdin', blob: (await blob(process.stdin)) as Blob } : openFile(path);
}
