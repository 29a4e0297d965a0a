import type { Command } from 'commander';

export function register(program: Command): void {
  program
    .command('init')
    .description('make a lab folder with a rig file, a site, a scenario and a suite')
    .argument('[dir]', 'the folder', '.')
    .option('--firmware', 'add a small firmware in C that speaks the protocol, to put your own algorithms into')
    .action(async (dir, flags) => (await import('../actions/init.js')).init(dir, flags));
}
