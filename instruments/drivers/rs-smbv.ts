import { z } from 'zod';
import type { Connection } from '../connection.js';
import { defineDriver } from '../driver.js';
import type { GeneratorLimits, Identity } from '../roles/index.js';
import type { Exchange } from '../scpi/session.js';
import { readOptions } from './options.js';
import type { Family } from './remote-instrument.js';
import { bytesOf, type GeneratorCommands, type Samples, VectorGenerator } from './vector-generator.js';

const FAMILY: Family = {
  description: 'an R&S SMBV100B, SMW200A or SMM100A',
  models: /^Rohde ?& ?Schwarz,(SMBV(?!100A)|SMW|SMM)/i,
  settings: {
    options: '*OPT?',
    rf: ':OUTP?',
    frequency: ':FREQ?',
    level: ':POW?',
    modulation: ':IQ:STAT?',
    reference: ':ROSC:SOUR?',
    arb: ':BB:ARB:STAT?',
    waveform: ':BB:ARB:WAV:SEL?',
    sampleRate: ':BB:ARB:CLOC?',
    trigger: ':BB:ARB:TRIG:SEQ?',
  },
};

/** dBm: the lowest setting, and the highest peak power that is specified without the high-power options. */
const LEVELS = { minLevel: -145, maxLevel: 18 };
/** s of I/Q delay. */
const DELAY = { min: 0, max: 10e-6 };
const FILE = '"/var/user/ilt-bench.wv"';

const COMMANDS: GeneratorCommands = {
  peak: 1,
  shortest: 512,
  prepared: [
    [':ROSC:SOUR', 'EXT'],
    [':ROSC:EXT:FREQ', '10MHZ'],
  ],
  stop: [':BB:ARB:STAT', false],
  loaded: (sampleRate) => [
    [':BB:ARB:CLOC', sampleRate],
    [':BB:ARB:TRIG:SEQ', 'AAUT'],
    [':BB:ARB:TRIG:SOUR', 'EGT1'],
  ],
  arm: [
    [':BB:ARB:STAT', true],
    [':IQ:STAT', true],
  ],
  delay: ':BB:IMP:RF1:DEL',
  unmodulated: [[':IQ:STAT', false]],
};

const OPTIONS = { iqDelay: z.boolean().default(true) };

class Smbv extends VectorGenerator {
  readonly delayRange;
  protected readonly commands = COMMANDS;

  constructor(connection: Connection, iqDelay: boolean) {
    super(connection, FAMILY);
    this.delayRange = iqDelay ? DELAY : undefined;
  }

  /** The source reads EXT with or without a signal; a missing one is among the standing errors. */
  referenceLocked(): Promise<boolean> {
    return this.session.exclusive(
      async (exchange) =>
        (await exchange.query(':ROSC:SOUR?')).trim() === 'EXT' &&
        !/reference|unlock/i.test(await exchange.query(':SYST:ERR:STAT?')),
    );
  }

  async isPlaying(): Promise<boolean> {
    return (await this.session.query(':BB:ARB:TRIG:RMOD?')).trim() === 'RUN';
  }

  /** The serial number follows the part number and a slash. */
  protected override async readIdentity(exchange: Exchange): Promise<Identity> {
    const identity = await super.readIdentity(exchange);
    return { ...identity, serial: identity.serial.replace(/^.*\//, '') };
  }

  protected async readLimits(exchange: Exchange): Promise<GeneratorLimits> {
    await this.knownIdentity(exchange);
    return {
      maxSampleRate: await exchange.queryNumber(':BB:ARB:CLOC? MAX'),
      maxFrequency: await exchange.queryNumber(':FREQ? MAX'),
      ...LEVELS,
    };
  }

  protected async upload(exchange: Exchange, samples: Samples, sampleRate: number): Promise<void> {
    await exchange.setBlock(`:MMEM:DATA ${FILE},`, wvFile(samples, sampleRate));
    await exchange.setVerified(`:BB:ARB:WAV:SEL ${FILE};*WAI`, ':BB:ARB:WAV:POIN?', samples.codes.length / 2, {
      tolerance: 0,
    });
  }
}

/** The generator sets the mean power by the level tag: the dB by which rms and peak lie below full scale. */
function wvFile({ codes, rms, peak }: Samples, sampleRate: number): Uint8Array {
  const offsets = [rms, peak].map((value) => Math.abs(20 * Math.log10(value)).toFixed(6));
  const tags = `{TYPE:SMU-WV}{LEVEL OFFS:${offsets.join(',')}}{CLOCK:${sampleRate}}{SAMPLES:${codes.length / 2}}`;
  const start = Buffer.from(`${tags}{WAVEFORM-${codes.byteLength + 1}:#`);
  return Buffer.concat([start, bytesOf(codes, 'little-endian'), Buffer.from('}')]);
}

export const rsSmbv = defineDriver({
  role: 'generator',
  open: (connection, options) => new Smbv(connection, readOptions(connection, options, OPTIONS).iqDelay),
});
