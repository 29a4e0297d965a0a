import { z } from 'zod';
import type { Connection } from '../connection.js';
import { defineDriver } from '../driver.js';
import type { GeneratorLimits, Sequence } from '../roles/index.js';
import type { Exchange } from '../scpi/session.js';
import { quantity, readOptions } from './options.js';
import type { Family } from './remote-instrument.js';
import {
  bytesOf,
  type GeneratorCommands,
  type Samples,
  SEQUENCE_FILE,
  type SequenceSamples,
  VectorGenerator,
} from './vector-generator.js';

const FAMILY: Family = {
  description: 'a Keysight MXG or EXG',
  models: /^(Agilent|Keysight).*,N51[678]\d[AB]/i,
  settings: {
    options: '*OPT?',
    rf: ':OUTP?',
    frequency: ':FREQ?',
    level: ':POW?',
    alc: ':POW:ALC?',
    modulation: ':OUTP:MOD?',
    reference: ':ROSC:SOUR?',
    arb: ':RAD:ARB?',
    waveform: ':RAD:ARB:WAV?',
    sampleRate: ':RAD:ARB:SCL:RATE?',
    scaling: ':RAD:ARB:RSC?',
    trigger: ':RAD:ARB:TRIG:TYPE:CONT?',
  },
};

/** The top sample rate that each baseband option gives. */
const SAMPLE_RATES: Record<string, number> = {
  651: 30e6,
  652: 60e6,
  654: 125e6,
  653: 75e6,
  655: 150e6,
  656: 100e6,
  657: 200e6,
};
/** dBm: the lowest setting, and the highest that is specified in the bench's band without the high-power option. */
const LEVELS = { A: { minLevel: -110, maxLevel: 13 }, B: { minLevel: -144, maxLevel: 18 } };
/** s of I/Q delay. */
const DELAY = { min: -250e-9, max: 250e-9 };

const FILE = '"WFM1:ILT_BENCH"';
const SEQUENCE = '"SEQ:ILT_BENCH"';
/** Each segment is a file, of which the memory holds 1024. The smallest memory has 8 million samples. */
const SEQUENCE_LIMITS = { segments: 1000, repeats: 65535, samples: 8e6 };

const COMMANDS: GeneratorCommands = {
  // The interpolator overshoots. The room for that is left in the samples, so that their rms is the converters'.
  peak: 0.7,
  shortest: 60,
  prepared: [[':ROSC:SOUR:AUTO', true]],
  stop: [':RAD:ARB', false],
  loaded: (sampleRate) => [
    // The ALC would wind up its gain in the silence before the trigger. A power search sets it from the file's rms.
    [':POW:ALC', false],
    [':POW:ALC:SEAR:REF', 'RMS'],
    [':RAD:ARB:RSC', 100],
    [':RAD:ARB:SCL:RATE', sampleRate],
    [':RAD:ARB:TRIG:TYPE', 'CONT'],
    [':RAD:ARB:TRIG:TYPE:CONT', 'TRIG'],
    [':RAD:ARB:TRIG:SOUR', 'EXT'],
    [':RAD:ARB:TRIG:EXT', 'EPT1'],
    [':RAD:ARB:TRIG:EXT:SLOP', 'POS'],
    [':OUTP:MOD', true],
  ],
  arm: [[':RAD:ARB', true]],
  byCommand: [[':RAD:ARB:TRIG:SOUR', 'BUS']],
  delay: ':DM:IQAD:DEL',
  unmodulated: [
    [':OUTP:MOD', false],
    [':POW:ALC', true],
  ],
};

const OPTIONS = { maxSampleRate: quantity('S/s').optional(), iqDelay: z.boolean().default(true) };

class Mxg extends VectorGenerator {
  readonly delayRange;
  readonly sequenceLimits = SEQUENCE_LIMITS;
  protected readonly commands = COMMANDS;

  constructor(
    connection: Connection,
    private readonly options: z.output<z.ZodObject<typeof OPTIONS>>,
  ) {
    super(connection, FAMILY);
    this.delayRange = options.iqDelay ? DELAY : undefined;
  }

  /** The generator changes to the external reference by itself, and tells which one it uses. */
  async referenceLocked(): Promise<boolean> {
    return (await this.session.query(':ROSC:SOUR?')).trim() === 'EXT';
  }

  protected async readLimits(exchange: Exchange): Promise<GeneratorLimits> {
    const { model } = await this.knownIdentity(exchange);
    const options = (await exchange.query('*OPT?')).match(/\b6\d\d\b/g) ?? [];
    return {
      maxSampleRate: this.options.maxSampleRate ?? Math.max(0, ...options.map((option) => SAMPLE_RATES[option] ?? 0)),
      maxFrequency: await exchange.queryNumber(':FREQ? MAX'),
      ...LEVELS[/^N\d+A/i.test(model) ? 'A' : 'B'],
    };
  }

  protected async upload(exchange: Exchange, { codes, rms }: Samples): Promise<void> {
    await exchange.setBlock(`:MMEM:DATA ${FILE},`, bytesOf(codes, 'big-endian'));
    await exchange.set(`:RAD:ARB:HEADER:RMS ${FILE},${rms.toFixed(6)};:RAD:ARB:WAV ${FILE}`);
  }

  protected async uploadSequence(
    exchange: Exchange,
    samples: SequenceSamples,
    { onProgress }: Sequence,
  ): Promise<void> {
    const entries: string[] = [];
    for (const [i, { codes, repeats }] of samples.segments.entries()) {
      const file = `"WFM1:${SEQUENCE_FILE}_${i}"`;
      await exchange.setBlock(`:MMEM:DATA ${file},`, bytesOf(codes, 'big-endian'));
      entries.push(`${file},${repeats},NONE`);
      onProgress?.((i + 1) / samples.segments.length);
    }
    await exchange.set(`:RAD:ARB:SEQ ${SEQUENCE},${entries.join(',')}`);
    await exchange.set(`:RAD:ARB:HEADER:RMS ${SEQUENCE},${samples.rms.toFixed(6)};:RAD:ARB:WAV ${SEQUENCE}`);
  }
}

export const keysightMxg = defineDriver({
  role: 'generator',
  open: (connection, options) => new Mxg(connection, readOptions(connection, options, OPTIONS)),
});
