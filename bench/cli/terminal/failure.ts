import { EXIT } from '../../../reports/verdicts/exit-codes.js';
import { InputError, messageOf } from '../../../src/errors.js';
import { tell } from './terminal.js';

/** Prints an error that ended a command and returns the exit code for it. */
export function reportFailure(error: unknown): number {
  tell(`error: ${messageOf(error)}`);
  if (process.env.ILT_DEBUG && error instanceof Error) tell(error.stack ?? '');
  const isFileProblem = error instanceof Error && 'path' in error && 'code' in error && error.code !== 'ENOSPC';
  const isUsage = error instanceof InputError || (error instanceof Error && error.name === 'ResourceError');
  // Never 1 for the unforeseen: that would blame the device.
  return isUsage || isFileProblem ? EXIT.usage : EXIT.rigError;
}
