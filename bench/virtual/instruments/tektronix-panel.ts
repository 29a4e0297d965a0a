// What public drivers send to a Tektronix scope beside the commands that shape a record.
import {
  boolean,
  type Command,
  choice,
  command,
  integer,
  number,
  numbered,
  query,
  setting,
  string,
} from '../scpi/index.js';
import type { Acquisition } from './acquisition.js';
import { autoscale, type Measurement, measure, type Panel } from './scope-panel.js';
import type { TektronixDialect } from './tektronix-dialect.js';

const MEASUREMENTS: Record<string, Measurement> = {
  MAXimum: 'max',
  MINImum: 'min',
  PK2Pk: 'peakToPeak',
  MEAN: 'mean',
  RMS: 'rms',
  FREQuency: 'frequency',
  PERIod: 'period',
};
const NO_RESULT = 9.91e37;

export function tektronixPanel(
  acquisition: Acquisition,
  panel: Panel,
  dialect: TektronixDialect,
  format: (value: number) => string,
): Command[] {
  const { channels } = acquisition;
  const immediate = { type: 'FREQuency', source: 1 };
  const channelsOn = (): string[] => channels.flatMap(({ on }, i) => (on ? [`CH${i + 1}`] : []));
  return [
    command('AUTOSet', [choice('EXECute')], () => autoscale(acquisition)),
    command('CLEAR', [], () => {}),
    query('*OPT', [], () => '0'),
    query('DATa:SOUrce:AVAILable', [], () => channelsOn().join() || 'NONE'),
    ...setting('DISplay:WAVEView1:CH#:STATE', boolean, channels, 'on'),
    ...setting('CH#:INVert', boolean, channels, 'inverted'),
    query('CH#:PRObe:GAIN', [], () => format(1)),
    ...panel.keep('CH#:LABel:NAMe', string, '', channels.length),
    ...panel.keep('CH#:DESKew', number({ min: -125e-9, max: 125e-9, clamp: true, format }), 0, channels.length),
    ...panel.keep('ACQuire:NUMAVg', integer({ min: 2, max: 10240, clamp: true }), 16),
    ...panel.keep('DISplay:WAVEform', boolean, true),
    ...panel.keep('TRIGger:A:TYPe', dialect.keyword('EDGE'), 'EDGE'),
    ...panel.keep('TRIGger:A:EDGE:SLOpe', dialect.keyword('RISe', 'FALL', 'EITher'), 'RISe'),
    ...panel.keep('TRIGger:A:EDGE:COUPling', dialect.keyword('DC', 'HFRej', 'LFRej', 'NOISErej'), 'DC'),
    ...panel.keep('TRIGger:A:HOLDoff:TIMe', number({ min: 0, max: 10, clamp: true, format }), 2e-8),
    ...setting('MEASUrement:IMMed:TYPe', dialect.keyword(...Object.keys(MEASUREMENTS)), immediate, 'type'),
    ...setting('MEASUrement:IMMed:SOUrce#', numbered('CH', channels.length), immediate, 'source'),
    query('MEASUrement:IMMed:VALue', [], () => {
      const value = measure(acquisition, immediate.source, MEASUREMENTS[immediate.type]);
      return format(Number.isNaN(value) ? NO_RESULT : value);
    }),
  ];
}
