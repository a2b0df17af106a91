#!/usr/bin/env node
import { inspect } from 'node:util';
import { CommanderError } from 'commander';
import { codeOf, explain } from '../common/errors.js';
import { cleanUpOnExit, exitIfInterrupted } from '../system/cleanup.js';
import { program } from './program.js';
import { log } from './terminal.js';

const CANNOT_DO_THE_JOB = 2;

function fail(error: unknown): void {
  log.step(`tailgate: ${explain(error)}`);
  if (process.env.TAILGATE_DEBUG) log.step(inspect(error));
  process.exitCode = CANNOT_DO_THE_JOB;
}

cleanUpOnExit();
process.on('uncaughtException', (error) => {
  // EPIPE after the command has finished is no failure: a reader such as `head` closed the pipe early.
  if (codeOf(error) !== 'EPIPE' || process.exitCode === undefined) fail(error);
  process.exit();
});
try {
  await program().parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : CANNOT_DO_THE_JOB;
  else fail(error);
}
log.clear();
// A pipe takes a long report piece by piece, and exiting would cut it short.
process.stdout.write('', exitIfInterrupted);
