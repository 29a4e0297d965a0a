import type { Command } from 'commander';
import { collect, formatOption, parseNumber, parsePoint, parsePositive } from '../flags/arguments.js';
import { addCaptureOptions } from '../flags/capture-options.js';

export function register(program: Command): void {
  const command = program
    .command('feed')
    .description("give a run's samples, or a recording, to other firmwares, and show them side by side")
    .argument('<run|capture>', 'a run folder, or a file of samples')
    .requiredOption('--dut <program|resource>', 'a firmware that takes injected samples; may be repeated', collect)
    .option('--only <id>', 'of a run: only this scenario; may be repeated', collect)
    .option('--scenario <file>', 'of a run: your own copy of a scenario that is not built in', collect)
    .option('--site <file>', "of a recording: the transmitters' positions")
    .option('--truth <file>', "of a recording: the true track, in the recording's time")
    .option('--start <x,y,z>', 'of a recording: a rough start position', parsePoint)
    .option('--height <m>', "of a recording: the antenna's height, if it is known", parseNumber)
    .option('--replica <file>', "of a recording: the carrier phases, for the bench's estimator")
    .option('--timeout <seconds>', 'how long to wait for a reply (default: 5)', parsePositive)
    .option('--html <file>', 'also write a page with plots')
    .addOption(formatOption())
    .action(async (input, flags) => (await import('../actions/feed.js')).feedCommand(input, flags));
  addCaptureOptions(command);
}
