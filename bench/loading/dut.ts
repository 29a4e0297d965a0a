// The firmware under test, where it is not the virtual receiver's own: a program, or a device that takes samples.
import { accessSync, constants, readFileSync, statSync } from 'node:fs';
import { basename, delimiter, resolve } from 'node:path';
import { DRIVERS } from '../../instruments/drivers/catalog.js';
import { parseResource } from '../../instruments/visa/resource.js';
import { sha256 } from '../../reports/files/manifest.js';
import type { DutRecord } from '../../reports/record/schema.js';
import { InputError } from '../../src/errors.js';
import { type ConsolePort, type Dut, type DutProgram, type InstrumentEntry, isSimulated } from '../rigs/description.js';
import type { LoadedRig } from '../rigs/loaded.js';

const DRIVER = 'ilt-receiver';

const isFile = (path: string): boolean => statSync(path, { throwIfNoEntry: false })?.isFile() ?? false;

/** The value of `--dut`: a VISA resource, a program, or a program and its arguments, with quotes around blanks. */
export function parseDut(text: string): Dut {
  if (!isFile(text) && /^(ASRL|[\w-]+::)/i.test(text.trim())) {
    parseResource(text);
    return { resource: text.trim() };
  }
  const quoted = [...text.matchAll(/"([^"]*)"|'([^']*)'|\S+/g)].map((word) => word[1] ?? word[2] ?? word[0]);
  const [name = '', ...args] = isFile(text) ? [text] : quoted;
  return locateProgram(name, args, process.cwd());
}

/** Looks in `folder`, and for a bare name then along PATH. */
export function locateProgram(name: string, args: string[], folder: string): DutProgram {
  const places = /[\\/]/.test(name) ? [folder] : [folder, ...(process.env.PATH ?? '').split(delimiter)];
  const names = process.platform === 'win32' ? [name, `${name}.exe`] : [name];
  const program = places.flatMap((place) => names.map((one) => resolve(place, one))).find(isFile);
  if (!program) throw new InputError(`the firmware under test, '${name}', is neither a program nor a VISA resource`);
  try {
    accessSync(program, constants.X_OK);
  } catch {
    throw InputError.at(name, undefined, 'not executable; mark it so, or put its interpreter before it');
  }
  return { program, args, folder };
}

/** The rig with this firmware in the receiver's place. The virtual receiver stays, and only gives it its samples. */
export function withDut(rig: LoadedRig, dut: Dut, console?: ConsolePort): LoadedRig {
  const { instruments, receiver } = rig.description;
  if (!isSimulated(rig.description))
    throw new InputError('a firmware takes injected samples only on a virtual rig; on a lab rig it is the receiver');
  const converter = receiver.instrument ?? '';
  if (instruments[converter]?.driver !== DRIVER || receiver.samples)
    throw new InputError(`injected samples need a \`receiver.instrument\` of the driver ${DRIVER}, and no \`samples\``);
  let name = 'dut';
  while (Object.hasOwn(instruments, name)) name += '-1';
  return {
    ...rig,
    drivers: { ...rig.drivers, [name]: DRIVERS[DRIVER] },
    description: {
      ...rig.description,
      instruments: { ...instruments, [converter]: { ...instruments[converter], options: {} }, [name]: entryOf(dut) },
      receiver: { ...receiver, instrument: name, samples: converter, dut, console },
    },
  };
}

/** A program gets its resource once it runs. */
function entryOf(dut: Dut): InstrumentEntry {
  const link = 'resource' in dut ? { resource: dut.resource, serial: dut.serial } : {};
  return { driver: DRIVER, ...link, timeout: dut.timeout, options: {} };
}

/** Arguments that are files are hashed too, since a script's interpreter says little of the firmware. */
export function dutRecord(dut: Dut): DutRecord {
  if ('resource' in dut) return { kind: 'device', name: dut.resource, files: [] };
  const files = [dut.program, ...dut.args.map((word) => resolve(dut.folder, word))].filter(isFile);
  return {
    kind: 'program',
    name: [basename(dut.program), ...dut.args].join(' '),
    files: files.map((file) => ({ file: basename(file), sha256: sha256(readFileSync(file)) })),
  };
}
