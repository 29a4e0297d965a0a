import type { Command } from 'commander';
import { collect, wholeNumber } from '../flags/arguments.js';
import { attendanceOptions, dutOption, rigOption, waitOption } from '../flags/rig-options.js';

export function register(program: Command): void {
  const command = program
    .command('hunt')
    .description('search for cases in which the firmware fails, and write each as a short scenario')
    .addOption(rigOption())
    .addOption(dutOption())
    .option('--firmware <name|file>', 'an image to flash, or a virtual firmware such as five-only; `list` shows them')
    .option('--suite <file|name>', "hold the firmware to this suite's data sheet")
    .option('--seed <n>', "seeds the cases and the virtual rig's noise", wholeNumber(0), 1)
    .option('--cases <n>', 'how many cases to try', wholeNumber(1), 800)
    .option('--out <dir>', "the hunt's own folder (default: a new one in runs/)")
    .option(
      '--jobs <n>',
      'copies of a virtual rig that work at once (default: 2 with several cores)',
      wholeNumber(1, 16),
    )
    .option('--fault <name>', 'break the virtual rig, as in `run`', collect)
    .addOption(waitOption())
    .action(async (flags) => (await import('../actions/hunt.js')).hunt(flags));
  for (const option of attendanceOptions()) command.addOption(option);
}
