import { InputError } from '../../text/input-error.js';
import { readAccessLog, readLabelled } from './access-log.js';
import { readCurlCommand, startsCurlCommand, unfinishedCommand } from './curl-command.js';
import type { LogRecord } from './fields.js';
import { parseObject, readObject } from './json-line.js';
import { readLoneAgent } from './lone-agent.js';
import { type Columns, isDirective, readColumns, readLoneRow, readRow } from './w3c-log.js';

/** As `grep --color` and `docker compose logs` leave. */
// eslint-disable-next-line no-control-regex -- A colour code starts with a control character.
const colourCode = /\x1b\[[\d;]*[mK]/g;

const mostCommandLines = 200;

/** Finds the request in each line of a log or of a list of agents. Kinds of line may be mixed. */
export class LogReader {
  /** From the latest `#Fields:` line. IIS writes a new one whenever it restarts or its settings change. */
  private columns?: Columns;
  /** The lines so far of a curl command that goes on. */
  private command: string[] = [];

  /** Throws an `InputError` for broken JSON, or a curl command that never ends. */
  read(coloured: string): LogRecord {
    const rawLine = coloured.includes('\x1b') ? coloured.replace(colourCode, '') : coloured;
    const line = rawLine.trim();
    if (this.command.length > 0 || startsCurlCommand(line)) return this.readCommand(line);
    if (line === '') return {};
    if (line.startsWith('#') && (this.columns || isDirective(line))) {
      this.columns = readColumns(line) ?? this.columns;
      return {};
    }
    if (line.startsWith('{')) {
      const reading = readJson(line);
      if (reading) return reading;
      throw new InputError(
        'the line starts with { but is not a whole, valid JSON object, such as {"user-agent": "curl/8.5.0"}',
      );
    }
    return (this.columns && readRow(line, this.columns)) ?? readLogLine(line) ?? readLoneAgent(rawLine);
  }

  /** Throws an `InputError` where the input has ended within a request. */
  end(): LogRecord {
    if (this.command.splice(0).length > 0) throw new InputError(unfinishedCommand);
    return {};
  }

  private readCommand(line: string): LogRecord {
    if (this.command.push(line) > mostCommandLines) return this.end();
    const reading = readCurlCommand(this.command.join('\n'));
    if (reading) this.command = [];
    return reading ?? {};
  }
}

/** Reads the kinds of line that need no heading. */
function readLogLine(line: string): LogRecord | undefined {
  return (
    readJson(line) ?? readAccessLog(line) ?? readLoneRow(line) ?? (/[=\t]/.test(line) ? readLabelled(line) : undefined)
  );
}

/** syslog and `docker compose logs` put their own words before the object. */
function readJson(line: string): LogRecord | undefined {
  const start = /\},?$/.test(line) ? line.indexOf('{') : -1;
  const object = start < 0 ? undefined : parseObject(line.slice(start));
  if (!object) return undefined;
  const reading = readObject(object, readLogLine);
  // An app may end its agent with some JSON of its own.
  return start > 0 && !reading.headers?.has('user-agent') ? undefined : reading;
}
