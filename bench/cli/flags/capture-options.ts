import { type Command, InvalidArgumentError } from 'commander';
import type { CaptureOptions } from '../../../src/formats/samples/capture-options.js';
import { wholeNumber } from './arguments.js';

const PREFIXES: Record<string, number> = { '': 0, k: 3, K: 3, M: 6, G: 9 };

/** `200e6`, `200M`, `200 MHz` or `1.25GS/s`. */
function parseFrequency(text: string): number {
  const match = /^(\d+\.?\d*|\.\d+)(?:[eE]([+-]?\d+))? ?([kKMG]?)(?:[Hh]z|Sa?\/s|[Ss]ps)?$/.exec(text.trim());
  const value = match ? Number(`${match[1]}e${Number(match[2] ?? 0) + PREFIXES[match[3]]}`) : Number.NaN;
  if (!Number.isFinite(value)) throw new InvalidArgumentError('Expected a frequency such as 200e6 or 200M.');
  return value;
}

function parseRate(text: string): number {
  const rate = parseFrequency(text);
  if (rate === 0) throw new InvalidArgumentError('Expected a rate above 0.');
  return rate;
}

/** Declares the flags that describe a sample file. Their values arrive under the names of `CaptureOptions`. */
export function addCaptureOptions(command: Command): Command {
  return command
    .option('--datatype <type>', 'read raw samples of this SigMF type, such as ri16_le, cf32_le or cu8')
    .option('--sample-rate <rate>', 'samples per second, such as 200e6 or 200M', parseRate)
    .option('--frequency <hz>', 'radio frequency at 0 Hz: 420M for the ILT receiver, 0 for a scope', parseFrequency)
    .option('--channel <name>', 'channel of a scope export or a recording, by name or number (default: the first)')
    .option('--header-bytes <count>', 'bytes to skip at the start of raw samples', wholeNumber(0));
}

/** Picks those flags out of a command's, as plain data that can go to a worker. */
export function captureOptions(flags: CaptureOptions): CaptureOptions {
  const { datatype, sampleRate, frequency, channel, headerBytes } = flags;
  return { datatype, sampleRate, frequency, channel, headerBytes };
}
