// A firmware by itself, with no rig around it.
import type { Connection } from '../../instruments/connection.js';
import { ReceiverConsole } from '../live/console.js';
import { lockInstruments } from '../live/lock.js';
import { FirmwareProgram } from '../live/program.js';
import { dutRecord } from '../loading/dut.js';
import type { Dut } from '../rigs/description.js';

export interface BareDevice {
  connection: Connection;
  console: ReceiverConsole;
  program?: FirmwareProgram;
}

/** s; a program may have much to load before its first reply. */
export const START_PATIENCE = 30;

/** Starts the program, or locks the device, for as long as the work takes. */
export async function withDevice<T>(dut: Dut, purpose: string, work: (device: BareDevice) => Promise<T>): Promise<T> {
  const console = new ReceiverConsole();
  const named = { name: dutRecord(dut).name, timeout: dut.timeout };
  if ('program' in dut) {
    const program = await FirmwareProgram.open(dut, console);
    return work({ connection: { ...named, resource: program.resource }, console, program }).finally(() =>
      program.close(),
    );
  }
  const { signal } = new AbortController();
  const release = await lockInstruments([dut.resource], { purpose, wait: false, signal, notify() {}, onLost() {} });
  return work({ connection: { ...named, resource: dut.resource, serial: dut.serial }, console }).finally(release);
}

/** The error's message, with how the program ended and its last words. */
export function withLastWords(message: string, { program, console }: BareDevice): string {
  const ending = program?.ending ? `; the program ${program.ending}` : '';
  return [message + ending, ...console.lastLines().map((line) => `| ${line}`)].join('\n');
}
