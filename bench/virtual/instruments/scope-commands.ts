// The commands in which Keysight's and Rigol's scopes agree.
import {
  boolean,
  type Command,
  choice,
  command,
  number,
  numbered,
  optional,
  query,
  ScpiError,
  select,
  setting,
  type Value,
} from '../scpi/index.js';
import type { Acquisition, FrontEnd } from './acquisition.js';
import { autoscale, type Measurement, measure, type Panel } from './scope-panel.js';

const MEASUREMENTS = {
  VMAX: 'max',
  VMIN: 'min',
  VPP: 'peakToPeak',
  VAVerage: 'mean',
  VAVG: 'mean',
  VRMS: 'rms',
  FREQuency: 'frequency',
  PERiod: 'period',
} satisfies Record<string, Measurement>;
/** What both makers answer for a measurement that cannot be made. */
const NO_RESULT = 9.9e37;

/** `highImpedance` is the model's keyword for 1 MΩ, and `hasItems` adds Rigol's form of measurements. */
export function sharedScopeCommands(
  acquisition: Acquisition,
  panel: Panel,
  frontEnd: FrontEnd,
  { highImpedance, format, hasItems }: { highImpedance: string; hasItems?: boolean; format: (value: number) => string },
): Command[] {
  const { channels, trigger } = acquisition;
  const impedance: Value<boolean> = {
    parse(argument) {
      const fifty = choice(highImpedance, 'FIFTy').parse(argument) === 'FIFTy';
      if (fifty && !frontEnd.hasFiftyOhms) throw new ScpiError(-224, 'this model has no 50 ohm input');
      return fifty;
    },
    format: (fifty) => choice<string>().format(fifty ? 'FIFTy' : highImpedance),
  };
  const source = numbered('CHANnel', channels.length);
  const measured = { source: 1 };
  const result = (item: keyof typeof MEASUREMENTS, channel = measured.source): string => {
    const value = measure(acquisition, channel, MEASUREMENTS[item]);
    return format(Number.isNaN(value) ? NO_RESULT : value);
  };
  const items = Object.keys(MEASUREMENTS) as (keyof typeof MEASUREMENTS)[];
  return [
    command('AUToscale', [], () => autoscale(acquisition)),
    ...setting('MEASure:SOURce', source, measured, 'source'),
    ...items.flatMap((item) => [
      command(`MEASure:${item}`, [optional(source)], () => {}),
      query(`MEASure:${item}`, [optional(source)], ([channel]) => result(item, channel)),
    ]),
    ...(hasItems
      ? [
          command('MEASure:ITEM', [choice(...items), optional(source)], () => {}),
          query('MEASure:ITEM', [choice(...items), optional(source)], ([item, channel]) => result(item, channel)),
        ]
      : []),
    command('CHANnel#:RANGe', [number({ min: 8e-3, max: 80, unit: 'V' })], ([range], [n]) => {
      select(channels, n).scale = range / 8;
    }),
    query('CHANnel#:RANGe', [], (_, [n]) => format(8 * select(channels, n).scale)),
    ...panel.keep('CHANnel#:VERNier', boolean, false, channels.length),
    ...panel.keep('TIMebase:VERNier', boolean, false),
    ...panel.keep('TRIGger:HOLDoff', number({ min: 8e-9, max: 10, unit: 'S', format }), 4e-8),
    ...panel.keep('TRIGger:NREJect', boolean, false),
    ...panel.keep('TRIGger[:EDGE]:COUPling', choice('DC', 'AC', 'LFReject', 'HFReject'), 'DC'),
    command('RUN', [], () => acquisition.run()),
    command('STOP', [], () => acquisition.stop()),
    ...setting('CHANnel#:DISPlay', boolean, channels, 'on'),
    ...setting('CHANnel#:SCALe', number({ min: 1e-3, max: 10, unit: 'V', format }), channels, 'scale'),
    ...setting('CHANnel#:PROBe', number({ min: 0.01, max: 1000, format }), channels, 'probe'),
    ...setting('CHANnel#:COUPling', choice('AC', 'DC'), channels, 'coupling'),
    ...setting('CHANnel#:INVert', boolean, channels, 'inverted'),
    ...setting('CHANnel#:IMPedance', impedance, channels, 'fiftyOhms'),
    ...setting('TRIGger:MODE', choice('EDGE'), trigger, 'mode'),
    ...setting('TRIGger[:EDGE]:SOURce', source, trigger, 'source'),
    ...setting('TRIGger[:EDGE]:LEVel', number({ min: -50, max: 50, unit: 'V', format }), trigger, 'level'),
    ...setting('TRIGger[:EDGE]:SLOPe', choice('POSitive', 'NEGative'), trigger, 'slope'),
  ];
}
