// Samples from any program that writes a file, which is how SDR tools are used.
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { z } from 'zod';
import { defineDriver } from '../../instruments/driver.js';
import type { Receiver, ReceiverEpoch } from '../../instruments/roles/index.js';
import { InputError, messageOf } from '../../src/errors.js';
import { epochSamples, openCapture } from '../../src/formats/capture/capture.js';
import { EPOCH_INTERVAL } from '../../src/signal/plan.js';
import { fillArguments, runProgram } from '../support/run-program.js';
import { valueIn } from '../support/units.js';

const hertz = z.union([z.number(), z.string()]).transform((text) => valueIn('Hz', text));

const optionsSchema = z.strictObject({
  /** Program and arguments, with {file}, {epochs} and {samples}. */
  command: z.array(z.coerce.string()).min(1),
  /** The name of the file to write; its ending tells the format. */
  file: z.string().default('capture.sigmf-meta'),
  /** For raw samples, which do not describe themselves. */
  datatype: z.string().optional(),
  sampleRate: hertz.optional(),
  frequency: hertz.optional(),
  /** Where the command runs: the rig file's folder unless given. */
  folder: z.string().optional(),
});

type Options = z.output<typeof optionsSchema>;

/** s, on top of the epochs' own time */
const DEFAULT_TIMEOUT = 60;

export const captureCommand = defineDriver({
  role: 'receiver',
  open({ name, timeout = DEFAULT_TIMEOUT, onTraffic }, given): Receiver {
    const options = parseOptions(name, given);
    const closed = new AbortController();
    return {
      feeds: { samples: true, ranges: false, fixes: false },
      identify: async () => ({
        maker: 'command',
        model: basename(options.command[0]),
        serial: 'none',
        firmware: 'none',
      }),
      settings: async () => ({ command: JSON.stringify(options.command) }),
      close: async () => closed.abort(),
      async *capture(epochs, signal) {
        const folder = mkdtempSync(join(tmpdir(), 'ilt-capture-'));
        try {
          const file = join(folder, basename(options.file));
          const samples = options.sampleRate ? epochs * epochSamples(options.sampleRate) : '';
          const command = fillArguments(options.command, { file, epochs, samples });
          onTraffic?.({ direction: 'sent', text: JSON.stringify(command) });
          const stop = AbortSignal.any([closed.signal, ...(signal ? [signal] : [])]);
          const text = await runProgram(command, {
            cwd: options.folder,
            timeout: timeout + epochs * EPOCH_INTERVAL,
            signal: stop,
          });
          onTraffic?.({ direction: 'received', text });
          if (readdirSync(folder).length === 0) throw new Error(`${command[0]} wrote nothing to {file}`);
          yield* readEpochs(file, epochs, options, (warning) => onTraffic?.({ direction: 'note', text: warning }));
        } catch (error) {
          throw new Error(`${name}: ${messageOf(error)}`);
        } finally {
          rmSync(folder, { recursive: true, force: true });
        }
      },
    };
  },
});

function parseOptions(name: string, given: unknown): Options {
  const { data, error } = optionsSchema.safeParse(given);
  const refuse = (cause: string): InputError => new InputError(`${name}: in \`options\`, ${cause}`);
  if (!data) throw refuse(error.issues.map(({ path, message }) => [...path, message].join(': ')).join('; '));
  const mentions = (field: string): boolean => data.command.some((word) => word.includes(field));
  if (!mentions('{file}')) throw refuse('one argument of `command` must hold {file}');
  if (mentions('{samples}') && !data.sampleRate) throw refuse('{samples} needs `sampleRate`');
  return data;
}

function* readEpochs(
  file: string,
  count: number,
  { datatype, sampleRate, frequency }: Options,
  warn: (message: string) => void,
): Iterable<ReceiverEpoch> {
  const capture = openCapture(file, { datatype, sampleRate, frequency, warn });
  try {
    const { fullScale: _, ...format } = capture.format;
    for (let epoch = 0; epoch < Math.min(count, capture.epochCount); epoch++) {
      const samples = new Float32Array(capture.epochLength);
      capture.read(epoch, samples);
      yield { time: capture.time(epoch), snapshot: { ...format, samples } };
    }
  } finally {
    capture.close();
  }
}
