import type { Command } from 'commander';
import { parsePositive } from '../flags/arguments.js';

export function register(program: Command): void {
  program
    .command('conformance')
    .description('try a firmware against the receiver protocol, and name each departure')
    .argument('<program|resource>', 'a program with any arguments, or the VISA resource of a device')
    .option('--strict', 'fail also on departures that do not hinder the bench')
    .option('--timeout <seconds>', 'how long to wait for a reply (default: 5)', parsePositive)
    .option('--json', 'print the results as JSON')
    .action(async (dut, flags) => (await import('../actions/conformance.js')).conformance(dut, flags));
}
