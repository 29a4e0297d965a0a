import type { Command } from 'commander';
import { wholeNumber } from './arguments.js';
import { addCaptureOptions } from './capture-options.js';

const MOST_THREADS = 64;

/** The flags of every command that ranges a capture. */
export function addRangingOptions(command: Command): Command {
  command
    .option('--replica <file>', 'carrier phases as CSV transmitter,carrier,phase (default: the built-in replica)')
    .option(
      '--threads <count>',
      'threads (default: all cores, up to 6, for a long capture)',
      wholeNumber(1, MOST_THREADS),
    );
  return addCaptureOptions(command);
}
