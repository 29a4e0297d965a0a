import { createInterface, type Interface } from 'node:readline';
import type { Operator } from '../../live/live-rig.js';
import { orAbort } from '../../support/patience.js';
import type { RigFlags } from '../flags/rig-options.js';
import { tell } from './terminal.js';

/** The person at standard input, if there is one. Input that ends declines every prompt, so nothing hangs. */
export function terminalOperator({ attended, unattended }: RigFlags): Operator | undefined {
  if (unattended || !(attended || process.stdin.isTTY)) return undefined;
  let reader: Interface | undefined;
  let lines: AsyncIterator<string> | undefined;
  let answer: Promise<IteratorResult<string>> | undefined;
  return {
    async ask(instruction, signal) {
      // Not as a terminal, so that Ctrl-C stays a signal.
      reader ??= createInterface({ input: process.stdin, terminal: false });
      lines ??= reader[Symbol.asyncIterator]();
      tell(`\n>>> ${instruction}\n>>> Press Enter when that is done, or type "skip".`);
      // A prompt that timed out leaves its read for the next one.
      answer ??= lines.next();
      const { done, value } = await orAbort(answer, signal);
      answer = undefined;
      return !done && !/^\s*(s|skip|n|no)\s*$/i.test(value);
    },
  };
}
