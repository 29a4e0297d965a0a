import type { ScopePort } from '../ports.js';
import {
  boolean,
  type Command,
  choice,
  command,
  definiteBlock,
  integer,
  mapped,
  type NumberOptions,
  number,
  numbered,
  numberOr,
  query,
  quoted,
  ScpiError,
  scpiInstrument,
  setting,
  type Value,
} from '../scpi/index.js';
import type { Device } from '../servers/device.js';
import { type Encoding, encode, type Timebase } from './acquisition.js';
import { SimulatedScope } from './simulated-scope.js';
import { TektronixDialect } from './tektronix-dialect.js';
import { tektronixPanel } from './tektronix-panel.js';
import { modelOf, serialOf, type Unit } from './unit.js';

const SERIES_5 = { bits: 12, channels: 4, hasFiftyOhms: true, maxSampleRate: 6.25e9, maxPoints: 62.5e6 };

const MODELS = {
  MSO54: { ...SERIES_5, bandwidth: 1e9 },
  MSO58: { ...SERIES_5, bandwidth: 500e6, channels: 8 },
  MSO64: { ...SERIES_5, bandwidth: 2.5e9, maxSampleRate: 25e9 },
  MSO44: { ...SERIES_5, bandwidth: 200e6, maxPoints: 31.25e6 },
};

const SAMPLE_RATES = [25e9, 12.5e9, 6.25e9, 3.125e9, 1.5625e9].concat(
  [1e8, 1e7, 1e6, 1e5, 1e4, 1e3].flatMap((decade) => [12.5, 6.25, 5, 2.5].map((factor) => factor * decade)),
);

/** The longest record that the automatic mode chooses; assumed. */
const AUTOMATIC_POINTS = 1.25e6;

const PRESET = {
  /** % of the record before the trigger. */
  position: 50,
  horizontalMode: 'AUTO',
  sampleRate: 6.25e9,
  count: 2500,
  reference: 'INTERnal',
  acquireMode: 'SAMple',
  stopAfter: 'RUNSTop',
  triggerMode: 'AUTO',
  source: 1,
  encoding: 'RIBinary',
  width: 1,
  start: 1,
  stop: 1250,
};

const format = (value: number): string => value.toExponential(10).toUpperCase();
/** These scopes take the nearest value that they can, and report nothing. */
const real = (options: NumberOptions): Value<number> => number({ ...options, clamp: true, format });

export function simulateTektronixMso(port: ScopePort, unit: Unit): Device {
  const model = modelOf(unit, MODELS);
  const scope = new TektronixMso(port, model, PRESET);
  const { dialect } = scope;
  const commands = [...scope.channelCommands(), ...scope.horizontalCommands(), ...scope.acquireCommands()];
  return scpiInstrument({
    identity: `TEKTRONIX,${model.name},${serialOf(unit)},CF:91.1CT FV:2.4.4.1152`,
    commands: dialect.commands([...commands, ...scope.dataCommands(), ...scope.panelCommands()]),
    errorQueries: false,
    status: dialect.status,
    reset: () => scope.reset(),
  });
}

class TektronixMso extends SimulatedScope<typeof MODELS.MSO54, typeof PRESET> {
  readonly dialect = new TektronixDialect();

  protected timebase(): Timebase {
    return { sampleRate: this.state.sampleRate, count: this.state.count };
  }

  channelCommands(): Command[] {
    const { channels } = this.acquisition;
    const { bandwidth } = this.model;
    const termination = mapped(
      real({}),
      (ohms) => ohms < 1e3,
      (fifty) => (fifty ? 50 : 1e6),
    );
    const limit = mapped(
      numberOr(real({ min: 20e6, max: bandwidth }), 'FULl'),
      (given) => (given === 'FULl' ? Infinity : given),
      (kept) => Math.min(kept, bandwidth),
    );
    return [
      query('CONFIGuration:ANALOg:BANDWidth', [], () => format(bandwidth)),
      ...setting('DISplay:GLObal:CH#:STATE', boolean, channels, 'on'),
      ...setting('SELect:CH#', boolean, channels, 'on'),
      ...setting('CH#:SCAle', real({ min: 5e-4, max: 10 }), channels, 'scale'),
      ...setting('CH#:OFFSet', real({ min: -10, max: 10 }), channels, 'centre'),
      ...setting('CH#:POSition', real({ min: -5, max: 5 }), channels, 'position'),
      ...setting('CH#:PROBEFunc:EXTAtten', real({ min: 1e-10, max: 1e10 }), channels, 'probe'),
      ...setting('CH#:COUPling', choice('AC', 'DC'), channels, 'coupling'),
      ...setting('CH#:TERmination', termination, channels, 'fiftyOhms'),
      ...setting('CH#:BANdwidth', limit, channels, 'bandwidthLimit'),
    ];
  }

  horizontalCommands(): Command[] {
    const { state, dialect, model } = this;
    const rates = SAMPLE_RATES.filter((rate) => rate <= model.maxSampleRate);
    const nearestRate = (wanted: number): number =>
      rates.reduce((best, rate) => (Math.abs(rate - wanted) < Math.abs(best - wanted) ? rate : best));
    const sampleRate = mapped(real({ min: 1, max: model.maxSampleRate }), nearestRate, (rate) => rate);
    const count = this.inManualMode(integer({ min: 1000, max: model.maxPoints, clamp: true }));
    return [
      ...setting('HORizontal:MODe', dialect.keyword('AUTO', 'MANual'), state, 'horizontalMode'),
      ...setting('HORizontal[:MODe]:SAMPLERate', this.inManualMode(sampleRate), state, 'sampleRate'),
      ...setting('HORizontal[:MODe]:RECOrdlength', count, state, 'count'),
      command('HORizontal[:MODe]:SCAle', [real({ min: 2e-10, max: 1e3 })], ([scale]) => {
        // In automatic mode the rate gives way first, in manual mode only the length does.
        const fitting = rates.find((rate) => 10 * scale * rate <= AUTOMATIC_POINTS) ?? rates[rates.length - 1];
        if (state.horizontalMode === 'AUTO') state.sampleRate = fitting;
        state.count = Math.max(1000, Math.min(model.maxPoints, Math.round(10 * scale * state.sampleRate)));
      }),
      ...setting('HORizontal:POSition', real({ min: 0, max: 100 }), state, 'position'),
      query('HORizontal:ACQDURATION', [], () => format(state.count / state.sampleRate)),
      query('HORizontal[:MODe]:SCAle', [], () => format(state.count / state.sampleRate / 10)),
      ...setting('ROSc:SOUrce', dialect.keyword('INTERnal', 'EXTernal'), state, 'reference'),
      // No cable leads to the reference input.
      query('ROSc:STATE', [], () => (state.reference === 'INTERnal' ? 'LOCKED' : 'UNLOCKED')),
    ];
  }

  acquireCommands(): Command[] {
    const { state, acquisition, dialect } = this;
    const triggerStates = { running: 'AUTO', waiting: 'REAdy', stopped: 'SAVe' };
    return [
      ...setting('ACQuire:MODe', dialect.keyword('SAMple'), state, 'acquireMode'),
      ...setting('ACQuire:STOPAfter', dialect.keyword('RUNSTop', 'SEQuence'), state, 'stopAfter'),
      command('ACQuire:STATE', [numberOr(integer(), 'ON', 'RUN', 'OFF', 'STOP')], ([given]) => {
        if (given === 0 || given === 'OFF' || given === 'STOP') acquisition.stop();
        else if (state.stopAfter === 'SEQuence') acquisition.single(false);
        else acquisition.run();
      }),
      query('ACQuire:STATE', [], () => boolean.format(acquisition.state !== 'stopped')),
      query('BUSY', [], () => boolean.format(acquisition.state === 'waiting')),
      command('TRIGger', [choice('FORCe')], () => acquisition.force()),
      query('TRIGger:STATE', [], () => dialect.spell(triggerStates[acquisition.state])),
      ...setting('TRIGger:A:MODe', dialect.keyword('AUTO', 'NORMal'), state, 'triggerMode'),
      ...setting('TRIGger:A:EDGE:SOUrce', numbered('CH', this.model.channels), acquisition.trigger, 'source'),
      ...setting(
        'TRIGger:A:LEVel:CH#',
        real({ min: -10, max: 10 }),
        acquisition.channels.map(() => acquisition.trigger),
        'level',
      ),
    ];
  }

  dataCommands(): Command[] {
    const { state } = this;
    const point = integer({ min: 1, max: this.model.maxPoints, clamp: true });
    const encoding = this.dialect.keyword('ASCIi', 'RIBinary', 'RPBinary', 'SRIbinary', 'SRPbinary');
    return [
      ...setting('DATa:SOUrce', numbered('CH', this.model.channels), state, 'source'),
      ...setting('DATa:ENCdg', encoding, state, 'encoding'),
      ...setting('DATa:WIDth', integer({ min: 1, max: 2, clamp: true }), state, 'width'),
      ...setting('WFMOutpre:BYT_Nr', integer({ min: 1, max: 2, clamp: true }), state, 'width'),
      ...setting('DATa:STARt', point, state, 'start'),
      ...setting('DATa:STOP', point, state, 'stop'),
      query('WFMOutpre', [], () => Object.values(this.preamble()).join(';')),
      ...Object.keys(this.preamble()).map((field) => query(`WFMOutpre:${field}`, [], () => this.preamble()[field])),
      query('CURVe', [], () => this.curve()),
    ];
  }

  panelCommands(): Command[] {
    return tektronixPanel(this.acquisition, this.panel, this.dialect, format);
  }

  private inManualMode(value: Value<number>): Value<number> {
    return {
      ...value,
      parse: (argument) => {
        if (this.state.horizontalMode !== 'MANual') throw new ScpiError(-221, 'the horizontal mode is automatic');
        return value.parse(argument);
      },
    };
  }

  private encoding(): Encoding {
    const { encoding, width } = this.state;
    return { width, signed: !encoding.includes('RP'), littleEndian: encoding.startsWith('SR') };
  }

  private preamble(): Record<string, string> {
    const { source, start, stop } = this.state;
    const { width, signed, littleEndian } = this.encoding();
    const { sampleRate, count, voltsPerCode, centre } = this.acquisition.scaling(source);
    const step = width === 1 ? 256 : 1;
    return {
      BYT_Nr: String(width),
      BIT_Nr: String(8 * width),
      ENCdg: this.dialect.spell(this.state.encoding === 'ASCIi' ? 'ASCii' : 'BINary'),
      BN_Fmt: signed ? 'RI' : 'RP',
      ASC_Fmt: this.dialect.spell('INTeger'),
      BYT_Or: littleEndian ? 'LSB' : 'MSB',
      WFId: quoted(`Ch${source}, DC coupling, ${count} points, Sample mode`),
      NR_Pt: String(Math.max(0, Math.min(stop, count) - start + 1)),
      PT_Fmt: 'Y',
      PT_ORder: this.dialect.spell('LINear'),
      XUNit: '"s"',
      XINcr: format(1 / sampleRate),
      XZEro: format(0),
      PT_Off: String(Math.floor((count * this.state.position) / 100) - start + 1),
      YUNit: '"V"',
      YMUlt: format(voltsPerCode * step),
      YOFf: format(signed ? 0 : 0x8000 / step),
      YZEro: format(centre),
      DOMain: this.dialect.spell('TIMe'),
      WFMTYPe: 'ANALOG',
      CENTERFREQuency: format(0),
      SPAN: format(0),
    };
  }

  private curve(): string | Uint8Array {
    const { source, start, stop, encoding, width } = this.state;
    const codes = this.acquisition.codes(source).subarray(start - 1, stop);
    if (encoding === 'ASCIi') return codes.map((code) => (width === 1 ? code >> 8 : code)).join(',');
    return definiteBlock(encode(codes, this.encoding()));
  }
}
