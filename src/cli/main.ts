#!/usr/bin/env node
import { runCommand } from './run-command.js';

for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error: NodeJS.ErrnoException) => {
    // A reader such as `head` has seen enough, which is no fault.
    if (error.code === 'EPIPE') process.exit();
    process.stderr.write(`cannot write the output: ${error.message}\n`);
    process.exit(2);
  });
}

process.exitCode = await runCommand(process.argv.slice(2));
