import { parseArgs, type ParseArgsConfig } from 'node:util';
import { InputError, messageOf } from '../text/input-error.js';
import { printable } from '../text/printable.js';

type Options = NonNullable<ParseArgsConfig['options']>;
type Parsed<Flags extends Options> = ReturnType<typeof parseArgs<{ options: Flags; allowPositionals: true }>>;

/** Reads a command's flags, and turns Node's complaint about a wrong one into an `InputError`. */
export function parseArguments<Flags extends Options>(command: string, args: string[], options: Flags): Parsed<Flags> {
  try {
    return parseArgs({ args, options, allowPositionals: true });
  } catch (error) {
    // The rest of Node's message is advice about positional arguments.
    const [cause = ''] = messageOf(error).split(/\.\s/);
    throw new InputError(`${cause}: see response-origin ${command} --help`);
  }
}

/** Writes one line to standard error. Messages quote files and servers, so they are made safe for a terminal. */
export function report(message: string): void {
  process.stderr.write(`${printable(message)}\n`);
}

export function warn(warning: string): void {
  report(`warning: ${warning}`);
}
