import { defineDriver } from '../driver.js';
import { ReplyError } from '../errors.js';
import type { Trace } from '../roles/index.js';
import type { Exchange } from '../scpi/session.js';
import { Oscilloscope, type Plan, parsePreamble, queryCodes, roundUpToStep, type ScopeModel } from './oscilloscope.js';
import type { Family } from './remote-instrument.js';
import { applyEach } from './settings.js';

const FAMILY: Family = {
  description: 'a Keysight InfiniiVision scope',
  // The Infiniium scopes (DSO9…, DSOS…, MXR, EXR) speak another dialect.
  models: /^(Agilent|Keysight).*,((DSO|MSO|EDU)(-?X ?\d|[567]\d{3}[A-Z])|HD3)/i,
  // Some units accept the connection and then stay silent for about 10 s.
  dialect: { firstTimeout: 15 },
  settings: {
    scale: ':CHAN<n>:SCAL?',
    offset: ':CHAN<n>:OFFS?',
    impedance: ':CHAN<n>:IMP?',
    coupling: ':CHAN<n>:COUP?',
    bandwidthLimit: ':CHAN<n>:BWL?',
    timeRange: ':TIM:RANG?',
    sampleRate: ':ACQ:SRAT?',
    acquisition: ':ACQ:TYPE?',
  },
};

/** By series, without memory options. The bandwidth is for models whose number does not tell it. */
const SERIES: [RegExp, ScopeModel][] = [
  [/X ?1/, { maxSampleRate: 1e9, maxPoints: 100e3, hasFiftyOhms: false, bandwidth: 50e6 }],
  [/X ?2/, { maxSampleRate: 2e9, maxPoints: 100e3, hasFiftyOhms: false, bandwidth: 70e6 }],
  [/X ?3\d+A/, { maxSampleRate: 4e9, maxPoints: 2e6 }],
  [/X ?[34]/, { maxSampleRate: 5e9, maxPoints: 4e6 }],
  [/X ?6/, { maxSampleRate: 20e9, maxPoints: 4e6, bandwidth: 1e9 }],
  [/SO[567]01/, { maxSampleRate: 2e9, maxPoints: 1e6, hasFiftyOhms: false }],
  [/SO[567]0[35]/, { maxSampleRate: 2e9, maxPoints: 1e6 }],
  [/SO[67]10/, { maxSampleRate: 4e9, maxPoints: 1e6 }],
];

/** By the middle digits of the model number. */
const BANDWIDTHS: Record<string, number> = { '01': 100e6, '02': 200e6, '03': 350e6, '05': 500e6, 10: 1e9, 15: 1.5e9 };

/** Finer scales only magnify this one. */
const FINEST_SCALE = 5e-3; // V/div
/** A point that was not sampled. */
const HOLE = -32768;

class InfiniiVision extends Oscilloscope {
  protected describe(model: string): ScopeModel {
    const series = SERIES.find(([pattern]) => pattern.test(model))?.[1];
    const [, first, middle, channels] = /(\d)(\d\d)(\d)[A-Z]/.exec(model) ?? [];
    if (!series || !channels) return {};
    // In the 1000 series the digits name the top upgrade; in the 5000 and 6000A series 03 stands for 300 MHz.
    const bandwidth = first === '1' ? undefined : /SO[56]03/.test(model) ? 300e6 : BANDWIDTHS[middle];
    return { ...series, ...(bandwidth && { bandwidth }), channels: Number(channels) };
  }

  protected async record(exchange: Exchange, plan: Plan): Promise<Trace> {
    const channel = `CHAN${plan.channel}`;
    await applyEach(exchange, [
      [`:${channel}:PROB`, 1],
      [`:${channel}:COUP`, 'DC'],
      [`:${channel}:IMP`, plan.fiftyOhms ? 'FIFT' : 'ONEM'],
      [`:${channel}:BWL`, false],
      [`:${channel}:INV`, false],
      [`:${channel}:SCAL`, roundUpToStep(Math.max(plan.peak / 4, FINEST_SCALE))],
      [`:${channel}:OFFS`, 0],
      [':TIM:MODE', 'MAIN'],
      [':TIM:SCAL', roundUpToStep(Math.max(plan.duration / 10, 1e-8))],
      [':ACQ:MODE', 'RTIM'],
      [':ACQ:TYPE', 'NORM'],
      [':TRIG:SWE', 'AUTO'],
    ]);
    // This turns the other channels off, which gives the full rate, and holds later commands until it is done.
    await exchange.set(`:DIG ${channel}`, { timeout: plan.patience });
    await plan.onRecorded?.();
    await applyEach(exchange, [
      [':WAV:SOUR', channel],
      [':WAV:FORM', 'WORD'],
      [':WAV:UNS', false],
      [':WAV:BYT', 'LSBF'],
      [':WAV:POIN:MODE', 'RAW'],
    ]);
    await exchange.set(':WAV:POIN MAX');
    return this.read(exchange);
  }

  private async read(exchange: Exchange): Promise<Trace> {
    // Some units first answer with a lone `+0`.
    const preamble =
      (await exchange.queryAs(':WAV:PRE?', (reply) => (reply.trim() === '+0' ? undefined : parsePreamble(reply)))) ??
      (await exchange.queryAs(':WAV:PRE?', parsePreamble));
    const { points, sampleRate, yIncrement, yOrigin, yReference } = preamble;
    const codes = await queryCodes(exchange, ':WAV:DATA?', points);
    if (codes.includes(HOLE)) throw new ReplyError(exchange.name, ':WAV:DATA?', 'the record has holes');
    return { codes, sampleRate, voltsPerCode: yIncrement, offset: yOrigin - yReference * yIncrement };
  }
}

export const keysightInfiniiVision = defineDriver({
  role: 'scope',
  open: (connection, options) => new InfiniiVision(connection, FAMILY, options),
});
