import type { ScopePort } from '../ports.js';
import {
  boolean,
  type Command,
  choice,
  command,
  definiteBlock,
  integer,
  mapped,
  number,
  numbered,
  type Parameter,
  query,
  ScpiError,
  scpiInstrument,
  setting,
  type Value,
} from '../scpi/index.js';
import type { Device } from '../servers/device.js';
import { encode, type Timebase, thin } from './acquisition.js';
import { sharedScopeCommands } from './scope-commands.js';
import { SimulatedScope } from './simulated-scope.js';
import { modelOf, serialOf, type Unit } from './unit.js';

const SERIES_8000 = {
  bits: 8,
  channels: 4,
  hasFiftyOhms: true,
  maxSampleRate: 10e9,
  divisions: 10,
  depths: [1e3, 10e3, 100e3, 1e6, 10e6, 25e6, 50e6, 100e6],
  /** The most bytes in one reply. */
  chunk: Infinity,
  quirk: 'none',
};
const SERIES_5000 = { ...SERIES_8000, hasFiftyOhms: false, maxSampleRate: 8e9, quirk: 'first block empty' };
const SERIES_1000Z = {
  ...SERIES_5000,
  maxSampleRate: 1e9,
  divisions: 12,
  depths: [12e3, 120e3, 1.2e6, 12e6, 24e6],
  chunk: 250_000,
  quirk: 'screen points in preamble',
};

const MODELS = {
  MSO8104: { ...SERIES_8000, bandwidth: 1e9 },
  MSO8064: { ...SERIES_8000, bandwidth: 600e6 },
  DHO4804: { ...SERIES_8000, bandwidth: 800e6, maxSampleRate: 4e9, quirk: 'points latched by mode' },
  DS7054: { ...SERIES_8000, bandwidth: 500e6 },
  MSO5354: { ...SERIES_5000, bandwidth: 350e6 },
  MSO5074: { ...SERIES_5000, bandwidth: 70e6 },
  DS1104Z: { ...SERIES_1000Z, bandwidth: 100e6 },
  DS1054Z: { ...SERIES_1000Z, bandwidth: 50e6 },
};

const POINTS_PER_DIVISION = 100;
const MIDDLE_CODE = 128;
const FORMATS = ['BYTE', 'WORD', 'ASCii'];
const MODES = ['NORMal', 'MAXimum', 'RAW'];

const PRESET = {
  timeScale: 1e-6,
  timeOffset: 0,
  timebaseMode: 'MAIN',
  depth: 'AUTO' as number | 'AUTO',
  type: 'NORMal',
  sweep: 'AUTO',
  source: 1,
  mode: 'NORMal',
  format: 'BYTE',
  start: 1,
  stop: 1200,
  dataReady: true,
  /** The count of points when the mode was last changed. */
  latchedPoints: 0,
};

const format = (value: number): string => value.toExponential(6).replace(/e([+-])(\d)$/, 'e$10$2');

/** `OFF` or `20M` */
const bandwidthLimit: Value<number> = {
  parse(argument) {
    if (argument?.kind === 'number' && argument.value === 20 && argument.suffix === 'M') return 20e6;
    choice('OFF').parse(argument);
    return Infinity;
  },
  format: (limit) => (Number.isFinite(limit) ? '20M' : 'OFF'),
};

/** For a feature that is not simulated. */
const alwaysOff = mapped(
  boolean,
  (on) => {
    if (on) throw new ScpiError(-221, 'not simulated');
    return on;
  },
  (on) => on,
);

export function simulateRigolScope(port: ScopePort, unit: Unit): Device {
  const model = modelOf(unit, MODELS);
  const scope = new RigolScope(port, model, PRESET);
  return scpiInstrument({
    identity: `RIGOL TECHNOLOGIES,${model.name},${serialOf(unit)},00.01.02.00.02`,
    commands: [...scope.setupCommands(), ...scope.acquireCommands(), ...scope.waveformCommands()],
    reset: () => scope.reset(),
  });
}

class RigolScope extends SimulatedScope<typeof MODELS.MSO8104 & { name: string }, typeof PRESET> {
  setupCommands(): Command[] {
    const { state, acquisition, panel } = this;
    // A positive offset moves the trace up.
    const offset = mapped(
      number({ min: -50, max: 50, unit: 'V', format }),
      (volts) => -volts,
      (centre) => -centre,
    );
    return [
      ...sharedScopeCommands(acquisition, panel, this.model, { highImpedance: 'OMEG', format, hasItems: true }),
      command('CLEar', [], () => {}),
      ...panel.keep('CHANnel#:UNITs', choice('VOLTage', 'WATT', 'AMPere', 'UNKNown'), 'VOLTage', this.model.channels),
      ...panel.keep('ACQuire:AVERages', integer({ min: 2, max: 1024 }), 2),
      ...panel.keep('SYSTem:LOCKed', boolean, false),
      ...panel.keep('SYSTem:BEEPer', boolean, false),
      ...panel.keep('TIMebase:DELay:ENABle', alwaysOff, false),
      ...(this.model.name.startsWith('MSO') ? panel.keep('LA:STATe', alwaysOff, false) : []),
      ...setting('TIMebase[:MAIN]:OFFSet', number({ min: -500, max: 500, unit: 'S', format }), state, 'timeOffset'),
      ...setting('CHANnel#:OFFSet', offset, acquisition.channels, 'centre'),
      ...setting('CHANnel#:BWLimit', bandwidthLimit, acquisition.channels, 'bandwidthLimit'),
      ...setting('TIMebase[:MAIN]:SCALe', number({ min: 5e-9, max: 50, unit: 'S', format }), state, 'timeScale'),
      ...setting('TIMebase:MODE', choice('MAIN'), state, 'timebaseMode'),
      ...setting('TRIGger:SWEep', choice('AUTO', 'NORMal', 'SINGle'), state, 'sweep'),
    ];
  }

  acquireCommands(): Command[] {
    const { state, acquisition } = this;
    return [
      ...setting('ACQuire:TYPE', choice('NORMal'), state, 'type'),
      command('ACQuire:MDEPth', [this.depth()], ([depth]) => {
        if (acquisition.state === 'stopped') throw new ScpiError(-221, 'the depth is set only while running');
        state.depth = depth;
      }),
      query('ACQuire:MDEPth', [], () => (state.depth === 'AUTO' ? 'AUTO' : format(state.depth).toUpperCase())),
      query('ACQuire:SRATe', [], () => format(this.timebase().sampleRate)),
      command('SINGle', [], () => {
        acquisition.single(false);
        Object.assign(state, { sweep: 'SINGle', dataReady: this.model.quirk !== 'first block empty' });
      }),
      command('TFORce', [], () => acquisition.force()),
      query('TRIGger:STATus', [], () => {
        const running = state.sweep === 'AUTO' ? 'AUTO' : 'RUN';
        return { running, waiting: 'WAIT', stopped: 'STOP' }[acquisition.state];
      }),
    ];
  }

  waveformCommands(): Command[] {
    const { state } = this;
    const point = integer({ min: 1, max: this.model.depths.at(-1) });
    return [
      ...setting('WAVeform:SOURce', numbered('CHANnel', this.model.channels), state, 'source'),
      command('WAVeform:MODE', [choice(...MODES)], ([mode]) => {
        if (mode !== state.mode) state.latchedPoints = this.acquisition.scaling(state.source).count;
        state.mode = mode;
      }),
      query('WAVeform:MODE', [], () => choice<string>().format(state.mode)),
      command('WAVeform:POINts', [point], ([points]) => {
        state.stop = state.start + points - 1;
      }),
      query('WAVeform:POINts', [], () => String(state.stop - state.start + 1)),
      ...setting('WAVeform:FORMat', choice(...FORMATS), state, 'format'),
      ...setting('WAVeform:STARt', point, state, 'start'),
      ...setting('WAVeform:STOP', point, state, 'stop'),
      query('WAVeform:PREamble', [], () => this.preamble().join(',')),
      ...['XINCrement', 'XORigin', 'XREFerence', 'YINCrement', 'YORigin', 'YREFerence'].map((name, i) =>
        query(`WAVeform:${name}`, [], () => String(this.preamble()[4 + i])),
      ),
      query('WAVeform:DATA', [], () => definiteBlock(this.data(), 9)),
    ];
  }

  /** `AUTO`, or one of the model's depths as `1000000` or `1M`. */
  private depth(): Parameter<number | 'AUTO'> {
    return {
      parse: (argument) => {
        if (argument?.kind !== 'number') return choice('AUTO').parse(argument);
        const depth = argument.value * ({ '': 1, K: 1e3, M: 1e6 }[argument.suffix] ?? Number.NaN);
        if (!this.model.depths.includes(depth)) throw new ScpiError(-224);
        return depth;
      },
    };
  }

  protected timebase(): Timebase {
    const { maxSampleRate, divisions, depths } = this.model;
    const { timeScale, depth } = this.state;
    const window = divisions * timeScale;
    const channelsOn = this.acquisition.channels.filter(({ on }) => on).length;
    const topRate = maxSampleRate / (channelsOn > 2 ? 4 : Math.max(1, channelsOn));
    const fitting = Number(((depth === 'AUTO' ? depths[3] : depth) / window).toPrecision(6));
    const sampleRate = Math.min(topRate, fitting);
    return { sampleRate, count: depth === 'AUTO' ? Math.round(window * sampleRate) : depth };
  }

  private readsMemory(): boolean {
    const { mode } = this.state;
    return mode === 'RAW' || (mode === 'MAXimum' && this.acquisition.state === 'stopped');
  }

  private screenPoints(): number {
    return this.model.divisions * POINTS_PER_DIVISION;
  }

  private preamble(): (string | number)[] {
    const { sampleRate, count, voltsPerCode, centre } = this.acquisition.scaling(this.state.source);
    const points = this.readsMemory() ? count : this.screenPoints();
    const stated = this.model.quirk === 'screen points in preamble' ? this.screenPoints() : points;
    const yIncrement = 256 * voltsPerCode;
    const x = [format(count / points / sampleRate), format(this.state.timeOffset - count / sampleRate / 2), 0];
    const y = [format(yIncrement), Math.round(-centre / yIncrement), MIDDLE_CODE];
    return [FORMATS.indexOf(this.state.format), MODES.indexOf(this.state.mode), stated, 1, ...x, ...y];
  }

  private data(): Uint8Array {
    const { source, start, stop, dataReady } = this.state;
    this.state.dataReady = true;
    if (!dataReady || (this.readsMemory() && this.acquisition.state !== 'stopped')) return new Uint8Array();
    const latched = this.model.quirk === 'points latched by mode' && this.readsMemory();
    const record = this.acquisition.codes(source).subarray(0, latched ? this.state.latchedPoints : undefined);
    const codes = (this.readsMemory() ? record : thin(record, this.screenPoints())).subarray(start - 1, stop);
    if (codes.length * (this.state.format === 'BYTE' ? 1 : 2) > this.model.chunk) throw new ScpiError(-223);
    if (this.state.format === 'ASCii') {
      const { voltsPerCode, centre } = this.acquisition.scaling(source);
      return Buffer.from(Array.from(codes, (code) => format(code * voltsPerCode + centre)).join(','));
    }
    const bytes = encode(codes, { width: 1, signed: false, littleEndian: true });
    // A word holds the same 8 bits, with a zero byte after them.
    return this.state.format === 'BYTE' ? bytes : new Uint8Array(Uint16Array.from(bytes).buffer);
  }
}
