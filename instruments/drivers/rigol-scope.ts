import { defineDriver } from '../driver.js';
import { ReplyError } from '../errors.js';
import type { Trace } from '../roles/index.js';
import type { Exchange } from '../scpi/session.js';
import { Oscilloscope, type Plan, parsePreamble, pointsIn, roundUpToStep, type ScopeModel } from './oscilloscope.js';
import { poll } from './poll.js';
import type { Family } from './remote-instrument.js';
import { applyEach, type Setting } from './settings.js';

const FAMILY: Family = {
  description: 'a Rigol scope',
  models: /^Rigol.*,(DS|MSO|DHO|MHO|HDO)\d/i,
  settings: {
    scale: ':CHAN<n>:SCAL?',
    offset: ':CHAN<n>:OFFS?',
    coupling: ':CHAN<n>:COUP?',
    bandwidthLimit: ':CHAN<n>:BWL?',
    timeScale: ':TIM:SCAL?',
    sampleRate: ':ACQ:SRAT?',
    depth: ':ACQ:MDEP?',
    acquisition: ':ACQ:TYPE?',
  },
};

interface Series {
  pattern: RegExp;
  model: ScopeModel;
  /** Hz for each count of the model number's middle digits, if not 10 MHz. */
  bandwidthStep?: number;
  divisions: number;
  /** With one channel on and no memory option. */
  depths: string[];
}

const NEWER = { divisions: 10, depths: ['1k', '10k', '100k', '1M', '10M', '25M', '50M'] };

const SERIES: Series[] = [
  {
    pattern: /^(DS|MSO)1\d{3}Z/,
    model: { maxSampleRate: 1e9, maxPoints: 12e6, hasFiftyOhms: false },
    divisions: 12,
    depths: ['12000', '120000', '1200000', '12000000'],
  },
  { ...NEWER, pattern: /^MSO5\d{3}$/, model: { maxSampleRate: 8e9, maxPoints: 50e6, hasFiftyOhms: false } },
  { ...NEWER, pattern: /^(DS|MSO)7\d{3}$/, model: { maxSampleRate: 10e9, maxPoints: 50e6 }, bandwidthStep: 100e6 },
  { ...NEWER, pattern: /^MSO8\d{3}A?$/, model: { maxSampleRate: 10e9, maxPoints: 50e6 }, bandwidthStep: 100e6 },
  { ...NEWER, pattern: /^DHO4\d{3}$/, model: { maxSampleRate: 4e9, maxPoints: 50e6 } },
];

/** Where the model number rounds the bandwidth. */
const BANDWIDTHS: Record<string, number> = { DS7034: 350e6, MSO7034: 350e6, MSO8074A: 750e6 };

/** The most points that every model sends in one reply. */
const CHUNK = 250_000;
/** Finer scales turn a bandwidth limit on. */
const FINEST_SCALE = 5e-3; // V/div
/** The scope picks a round rate at which the screen fits the depth, which can be this much below the exact one. */
const DEPTH_MARGIN = 2.5;

const seriesOf = (model: string): Series | undefined => SERIES.find(({ pattern }) => pattern.test(model));

class RigolScope extends Oscilloscope {
  protected describe(model: string): ScopeModel {
    const series = seriesOf(model);
    const [, middle, channels] = /\d(\d\d)(\d)/.exec(model) ?? [];
    if (!series) return {};
    const bandwidth = BANDWIDTHS[model] ?? Number(middle) * (series.bandwidthStep ?? 10e6);
    return { ...series.model, bandwidth, channels: Number(channels) };
  }

  protected async record(exchange: Exchange, plan: Plan): Promise<Trace> {
    const status = async (): Promise<string> => (await exchange.query(':TRIG:STAT?')).trim();
    // The depth can be set only while running. And once it is seen to run, a STOP cannot be left over from before.
    await applyEach(exchange, [[':TRIG:SWE', 'AUTO']]);
    await exchange.set(':RUN');
    await poll(exchange, 'the scope to run', plan.patience, async () => (await status()) !== 'STOP');
    await this.setUp(exchange, plan);
    await exchange.set(':SING');
    await poll(exchange, 'the record', plan.patience, async () => {
      const now = await status();
      if (now === 'WAIT') await exchange.write(':TFOR');
      return now === 'STOP';
    });
    await plan.onRecorded?.();
    return this.read(exchange, plan);
  }

  private async setUp(exchange: Exchange, plan: Plan): Promise<void> {
    const { divisions, depths } = seriesOf(plan.model) ?? NEWER;
    const channel = `:CHAN${plan.channel}`;
    const timeScale = roundUpToStep(Math.max(plan.duration / divisions, 1e-8));
    const needed = DEPTH_MARGIN * divisions * timeScale * plan.sampleRate;
    const depth = depths.find((candidate) => pointsOf(candidate) >= needed) ?? depths[depths.length - 1];
    const others = Array.from({ length: plan.limits.channels }, (_, i) => i + 1).filter((n) => n !== plan.channel);
    const hasImpedance = seriesOf(plan.model)?.model.hasFiftyOhms !== false;
    await applyEach(exchange, [
      [`${channel}:DISP`, true],
      // Channels share converters and memory.
      ...others.map((n): Setting => [`:CHAN${n}:DISP`, false]),
      [`${channel}:PROB`, 1],
      [`${channel}:COUP`, 'DC'],
      ...(hasImpedance ? [[`${channel}:IMP`, plan.fiftyOhms ? 'FIFT' : 'OMEG'] satisfies Setting] : []),
      [`${channel}:BWL`, 'OFF'],
      [`${channel}:INV`, false],
      [`${channel}:SCAL`, roundUpToStep(Math.max(plan.peak / 4, FINEST_SCALE))],
      [`${channel}:OFFS`, 0],
      [':TIM:MODE', 'MAIN'],
      [':TIM:SCAL', timeScale],
      [':ACQ:TYPE', 'NORM'],
    ]);
    // The reply's form differs between models; the record's rate and length are checked instead.
    await exchange.set(`:ACQ:MDEP ${depth}`);
  }

  /** The preamble's count of points is not used: a DS1000Z gives that of the screen. */
  private async read(exchange: Exchange, plan: Plan): Promise<Trace> {
    await applyEach(exchange, [
      [':WAV:SOUR', `CHAN${plan.channel}`],
      // A DHO keeps the last record's count of points until the mode changes.
      ...(/^(DHO|HDO|MHO)/.test(plan.model) ? [[':WAV:MODE', 'NORM'] satisfies Setting] : []),
      [':WAV:MODE', 'RAW'],
      [':WAV:FORM', 'BYTE'],
    ]);
    const { sampleRate, yIncrement, yOrigin, yReference } = await exchange.queryAs(':WAV:PRE?', parsePreamble);
    const codes = new Int16Array(pointsIn(plan.duration, sampleRate));
    for (let from = 0; from < codes.length; from += CHUNK) {
      const bytes = await this.readChunk(exchange, from, Math.min(CHUNK, codes.length - from), plan.patience);
      for (let i = 0; i < bytes.length; i++) codes[from + i] = (bytes[i] - 128) << 8;
    }
    // volts = (byte − yOrigin − yReference) · yIncrement, with yOrigin in codes.
    return { codes, sampleRate, voltsPerCode: yIncrement / 256, offset: (128 - yOrigin - yReference) * yIncrement };
  }

  private async readChunk(exchange: Exchange, from: number, count: number, patience: number): Promise<Uint8Array> {
    await exchange.set(`:WAV:STAR ${from + 1}`);
    await exchange.set(`:WAV:STOP ${from + count}`);
    let bytes: Uint8Array = new Uint8Array();
    // Asked too soon after the trigger, the scope sends an empty block.
    await poll(exchange, "the record's data", patience, async () => {
      bytes = await exchange.queryBlock(':WAV:DATA?', { maxBytes: count });
      return bytes.length > 0;
    });
    if (bytes.length !== count)
      throw new ReplyError(exchange.name, ':WAV:DATA?', `${bytes.length} of ${count} points came`);
    return bytes;
  }
}

function pointsOf(depth: string): number {
  return Number(depth.replace('k', 'e3').replace('M', 'e6'));
}

export const rigolScope = defineDriver({
  role: 'scope',
  open: (connection, options) => new RigolScope(connection, FAMILY, options),
});
