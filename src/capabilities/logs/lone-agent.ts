import { type LogRecord, restoreAnySpaces, unescapeField, withAgent, withLoggedAgent } from './fields.js';

/** The count that `uniq -c` puts first. Some agents start with a number, so it needs its indent or `Mozilla` after it. */
const count = /^\s+\d+\s(?=["']|[\w.-]+\/\d)|^\s*\d+\s+(?="?Mozilla\/)/;
/** The name that `grep` puts first when it searches several files, perhaps with a line number. */
const fileName = /^[\w./\\-]+\.(?:log|txt|csv)(?:\.\d+)?(?:\.gz)?:(?:\d+:)?/;
/** The header's name as a request, `curl -v`, a CGI environment or a line of JSON has it. */
const label = /^(?:> )?["']?(?:(?:http[-_])?user[-_ ]?agent|ua)["']?\s*(?::|=>?)\s*/i;
const curlOption = /^(?:-H|--header|-A|--user-agent)\s+\$?(["'].*["'])(?:\s*\\)?$/s;
const inQuotes = /^(?:"(.*)"|'(.*)'|“(.*)”)[,;]?$/s;

const unknownLog = 'this is neither a User-Agent nor a line of a known kind of log';

/** What no agent is, each with the advice for it. */
const notAgents: [sign: RegExp, warning: string][] = [
  [
    /(?:^|:)\d{4}-\d\d-\d\d[ \t]\d\d:\d\d:\d\d[ \t]/,
    'this looks like a row of a log, with no User-Agent where one is expected: an IIS log needs its #Fields line',
  ],
  [
    /^(?:[A-Z]+ \S+ HTTP\/[\d.]+$|(?:> )?(?:host|accept[\w-]*|referer|cookie|connection|sec-[\w-]+): )/i,
    'this is a part of a request, and not its User-Agent: give several headers as one JSON object',
  ],
  [
    /^(?:\[\s*(?:[{"]|$)|[\]}],?$|"[^"]*"\s*:)/,
    'this is a piece of JSON: give one whole object a line, as jq -c writes',
  ],
  [/\0/, 'this line holds NUL bytes, as binary data or a piece of UTF-16 in another encoding does'],
  [
    /^(?:wget\s+(?:-|["']?https?:)|Invoke-(?:WebRequest|RestMethod)\s|(?:await )?fetch\(["'])/,
    'this is a command, and not its User-Agent: copy the request as cURL',
  ],
  [/^(?:#|\/\/|```)/, 'this is a comment'],
  // A date, as in 2026/01/01 or Jan 01, or an IP address
  [/^\[?(?:\d{4}[-/]\d\d[-/]\d\d|\w{3} (?:\w{3} )?[ \d]\d \d\d:)/, unknownLog],
  [/^(?:\d{1,3}(?:\.\d{1,3}){3}\b|[\da-f]*:[\da-f]*:[\da-f:]+\s)/i, unknownLog],
  [/\t|"[,; ]"|[,;|]"?Mozilla\/\d|[ =:]"Mozilla\/\d/, 'this line has several fields: cut out the User-Agent'],
];

/** Reads an agent that stands alone, perhaps with a label, in quotes or with IIS's plus signs. */
export function readLoneAgent(line: string): LogRecord {
  const text = line.replace(count, '').replace(fileName, '').trim();
  const bare = unwrap(curlOption.exec(text)?.[1] ?? text);
  const warning = notAgents.find(([sign]) => sign.test(bare))?.[1];
  if (warning) return { warning };
  const agent = restoreAnySpaces(bare);
  return bare === text ? withAgent(agent) : withLoggedAgent(agent);
}

/** The label may be inside the quotes or before them. */
function unwrap(text: string): string {
  const unlabelled = text.replace(label, '');
  // In 'User-Agent: Kiosk', the quote that the label took has its pair at the very end.
  const labelIsInside = /^["'][^"':=]+[:=]/.test(text) && unlabelled !== text;
  return labelIsInside ? unquote(text).replace(label, '') : unquote(unlabelled);
}

function unquote(text: string): string {
  const [, double, single, curly] = inQuotes.exec(text) ?? [];
  if (double === undefined) return single ?? curly ?? text;
  // A spreadsheet doubles a quote where a log escapes it.
  return unescapeField(double.replace(/\\.|""/g, (pair) => (pair === '""' ? '"' : pair)));
}
