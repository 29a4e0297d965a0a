import { type Command, Option } from 'commander';
import type { RangesFlags } from '../actions/ranges.js';
import { formatOption, parseNumber, wholeNumber } from '../flags/arguments.js';
import { addRangingOptions } from '../flags/ranging-options.js';

export function register(program: Command): void {
  const command = program
    .command('ranges')
    .description('estimate the wrapped pseudoranges in a capture')
    .argument('<capture>', 'SigMF, WAV or iq.tar recording, raw samples or scope export')
    .addOption(
      new Option('--profile <name>', 'adaptive needs no settings; classic is the published ranger')
        .choices(['adaptive', 'classic'])
        .default('adaptive'),
    )
    .option('--sensitivity <share>', 'classic: least singular value, against the largest (default: 0.01)', parseNumber)
    .option('--max-paths <count>', 'classic: most paths (default: 8)', wholeNumber(1))
    .option('--signal-threshold <dB>', 'classic: least power, against full scale (default: -80)', parseNumber)
    .addOption(formatOption());
  addRangingOptions(command).action(async (capture: string, flags: RangesFlags) => {
    const { printRanges } = await import('../actions/ranges.js');
    await printRanges(capture, flags);
  });
}
