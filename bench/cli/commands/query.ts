import { type Command, Option } from 'commander';
import type { QueryOptions } from '../actions/query.js';
import { parsePositive, wholeNumber } from '../flags/arguments.js';

export function register(program: Command): void {
  program
    .command('query')
    .description('make one exchange with an instrument')
    .argument('<resource>', 'VISA resource string, such as TCPIP::scope.example::5025::SOCKET')
    .argument('<command>', 'a query, whose reply is printed, or a setting, after which the error queue is checked')
    .option('--timeout <seconds>', 'how long to wait', parsePositive, 5)
    .option('--out <file>', 'save the reply; of a binary block, its data')
    .option('--block <file>', 'send the file as a binary block straight after the command')
    .addOption(new Option('--reply', 'read a reply although the command has no "?"').conflicts('block'))
    .addOption(
      new Option('--errors <style>', 'how errors are read (default: scpi; none with another terminator)').choices([
        'scpi',
        'tektronix',
        'none',
      ]),
    )
    .addOption(new Option('--terminator <end>', 'what ends a line').choices(['lf', 'cr', 'crlf']).default('lf'))
    .option('--baud <rate>', 'speed of a serial port (default: 9600)', wholeNumber(1))
    .action(async (resource: string, command: string, options: QueryOptions) => {
      await (await import('../actions/query.js')).query(resource, command, options);
    });
}
