import { addHeader } from '../request-headers.js';
import { type LogRecord, unescapeField } from './fields.js';

/** After a prompt, if that was copied too. An agent such as `curl 7.19 (Linux)` goes on with its version. */
const start = /^(?:[$%>] |(?:PS )?[A-Z]:\\[^>]*> ?)?(?:\/\S*\/)?curl(?:\.exe)?\s+(?!v?\d+(?:\.\d+){0,2}(?:\s|$)|\()/;
/** Short options that take no value may come before one that does, as in `-sSLH`. */
const option = /^(?:-[sSLkivIfgGN46#]*([HAeb])(.+)?|--(header|user-agent|referer|cookie)(?:=(.*))?)$/s;
const longNames = new Map([
  ['H', 'header'],
  ['A', 'user-agent'],
  ['e', 'referer'],
  ['b', 'cookie'],
]);

export const unfinishedCommand = 'the curl command is cut short: a quote is not closed, or its last line is missing';

export function startsCurlCommand(text: string): boolean {
  return start.test(text);
}

/** The headers that a curl command sends, as "Copy as cURL" writes it. Gives nothing for an unfinished one. */
export function readCurlCommand(command: string): LogRecord | undefined {
  const words = splitCommand(command.replace(start, 'curl '));
  if (!words) return undefined;
  const byOption = new Map<string, string>();
  const byHeader = new Map<string, string>();
  for (let word = words.shift(); word !== undefined; word = words.shift()) {
    const [, short = '', joined, long = longNames.get(short), assigned] = option.exec(word) ?? [];
    if (long === undefined) continue;
    const value = joined ?? assigned ?? words.shift() ?? '';
    const [, name, text = ''] = /^([^\s:;]+)\s*[:;](.*)$/s.exec(value) ?? [];
    if (long !== 'header') byOption.set(long, value);
    else if (name !== undefined) addHeader(byHeader, name, text.trim());
  }
  // curl leaves out a header that has no value.
  const headers = new Map([...new Map([...byOption, ...byHeader])].filter(([, value]) => value !== ''));
  const agent = byHeader.get('user-agent') ?? byOption.get('user-agent');
  if (agent === undefined) {
    return {
      headers,
      warning: 'the curl command sets no User-Agent, so it is read with none; curl would send its own',
    };
  }
  return /^\$[{(\w]|^%\w+%$/.test(agent)
    ? { headers, warning: "the curl command's User-Agent is a variable of the shell: put its value there" }
    : { headers };
}

/** A piece of a word in single, ANSI-C or double quotes, an escaped character, or plain text. */
const piece = /'([^']*)'|\$'((?:[^'\\]|\\[^])*)'|"((?:[^"\\]|\\[^])*)"|\\([^])|((?:[^\s'"\\;|$]|\$(?!'))+)/y;
/** A backslash in bash, a caret in cmd.exe and a backtick in PowerShell continue a command on the next line. */
const gap = /(?:[\\`][ \t]*\n|\s)+/y;

/** The words of a shell's first command, or nothing where a quote is open or the command goes on in another line. */
function splitCommand(command: string): string[] | undefined {
  if (/\s[\\^`]\s*$|["'][\\^`]\s*$/.test(command)) return undefined;
  const isCmd = /^(?:[^'"]|"[^"]*")*?\s\^(?:"|[ \t]*\n)/.test(command);
  const text = isCmd ? command.replace(/\^(?:[ \t]*\n|([^]))/g, '$1') : command;
  const words = [''];
  for (let place = 0; place < text.length && !/[;|]/.test(text.charAt(place));) {
    gap.lastIndex = piece.lastIndex = place;
    if (gap.test(text)) {
      words.push('');
      place = gap.lastIndex;
      continue;
    }
    const [whole, single, ansi, double, escaped, plain] = piece.exec(text) ?? [];
    if (whole === undefined) return undefined;
    const quoted = single ?? (ansi && unescapeAnsi(ansi)) ?? double?.replace(/\\(["\\$`])|\\\n/g, '$1');
    words.push((words.pop() ?? '') + (quoted ?? escaped ?? plain ?? ''));
    place += whole.length;
  }
  return words;
}

function unescapeAnsi(text: string): string {
  return unescapeField(
    text.replace(/\\(?:\\|(')|([0-7]{3}))/g, (escape, quote?: string, octal?: string) =>
      octal ? `\\x${parseInt(octal, 8).toString(16).padStart(2, '0')}` : (quote ?? escape),
    ),
  );
}
