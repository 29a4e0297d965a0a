#!/usr/bin/env node
import { CommanderError } from 'commander';
import { EXIT } from '../../reports/verdicts/exit-codes.js';
import { createProgram } from './program.js';
import { reportFailure } from './terminal/failure.js';

// Users' code may wait for something that never comes. Node would then end as if all were well.
const stalled = (): void => {
  process.exitCode = reportFailure(
    new Error('the command stalled: a scenario or driver waits for something that never comes'),
  );
};
process.once('beforeExit', stalled);
// A reader that has seen enough, such as `head`, changes neither the work nor its exit code.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') process.exitCode = reportFailure(error);
});

try {
  await createProgram().parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? EXIT.pass : EXIT.usage;
  else process.exitCode = reportFailure(error);
}
process.off('beforeExit', stalled);
