import type { ScopePort } from '../ports.js';
import {
  boolean,
  type Command,
  choice,
  command,
  definiteBlock,
  integer,
  listCommand,
  mapped,
  number,
  numbered,
  numberOr,
  query,
  scientific,
  scpiInstrument,
  setting,
  signed,
  string,
} from '../scpi/index.js';
import type { Device } from '../servers/device.js';
import { encode, type Timebase, thin } from './acquisition.js';
import { sharedScopeCommands } from './scope-commands.js';
import { SimulatedScope } from './simulated-scope.js';
import { modelOf, serialOf, type Unit } from './unit.js';

const SERIES_3000T = { bits: 8, channels: 4, hasFiftyOhms: true, maxSampleRate: 5e9, memory: 4e6, slowPreamble: false };
const SERIES_2000 = { ...SERIES_3000T, hasFiftyOhms: false, maxSampleRate: 2e9, memory: 100e3 };

const MODELS = {
  'DSO-X 3104T': { ...SERIES_3000T, bandwidth: 1e9 },
  'DSO-X 3054T': { ...SERIES_3000T, bandwidth: 500e6 },
  'DSO-X 3034T': { ...SERIES_3000T, bandwidth: 350e6 },
  'DSO-X 3024T': { ...SERIES_3000T, bandwidth: 200e6 },
  'MSO-X 4154A': { ...SERIES_3000T, bandwidth: 1.5e9 },
  'DSO-X 2024A': { ...SERIES_2000, bandwidth: 200e6 },
  'DSO-X 2022A': { ...SERIES_2000, bandwidth: 200e6, channels: 2, slowPreamble: true },
};

/** The most points outside RAW mode, or while running. */
const MEASUREMENT_RECORD = 62_500;
const RUN_BIT = 8;
const WAIT_BIT = 32;
/** The share of the screen that lies before the time reference. */
const BEFORE_REFERENCE: Record<string, number> = { LEFT: 0.1, CENTer: 0.5, RIGHt: 0.9 };
const FORMAT_CODES: Record<string, number> = { BYTE: 0, WORD: 1, ASCii: 4 };

const PRESET = {
  range: 1e-3,
  position: 0,
  reference: 'CENTer',
  timebaseMode: 'MAIN',
  type: 'NORMal',
  mode: 'RTIMe',
  source: 1,
  format: 'BYTE',
  unsigned: true,
  byteOrder: 'MSBFirst',
  pointsMode: 'NORMal',
  points: 1000 as number | 'MAXimum',
  armed: false,
  triggered: false,
  preambleReady: true,
};

const format = (value: number): string => scientific(value, 8);

export function simulateInfiniiVision(port: ScopePort, unit: Unit): Device {
  const model = modelOf(unit, MODELS);
  const scope = new InfiniiVision(port, model, PRESET);
  return scpiInstrument({
    identity: `KEYSIGHT TECHNOLOGIES,${model.name},${serialOf(unit)},07.50.2021102830`,
    signedIntegers: true,
    commands: [...scope.setupCommands(), ...scope.acquireCommands(), ...scope.waveformCommands()],
    reset: () => scope.reset(),
  });
}

class InfiniiVision extends SimulatedScope<(typeof MODELS)[keyof typeof MODELS], typeof PRESET> {
  setupCommands(): Command[] {
    const { state, acquisition, panel } = this;
    const { channels, trigger } = acquisition;
    const bandwidthLimit = mapped(boolean, (on) => (on ? 20e6 : Infinity), Number.isFinite);
    const seconds = number({ min: 5e-10, max: 50, unit: 'S', format });
    const perDivision = mapped(
      seconds,
      (scale) => 10 * scale,
      (range) => range / 10,
    );
    const sweep = mapped(
      choice('AUTO', 'NORMal'),
      (word) => word === 'AUTO',
      (auto) => (auto ? 'AUTO' : 'NORMal'),
    );
    return [
      ...sharedScopeCommands(acquisition, panel, this.model, { highImpedance: 'ONEMeg', format }),
      ...setting('CHANnel#:OFFSet', number({ min: -50, max: 50, unit: 'V', format }), channels, 'centre'),
      ...setting('CHANnel#:BWLimit', bandwidthLimit, channels, 'bandwidthLimit'),
      ...panel.keep('CHANnel#:UNITs', choice('VOLT', 'AMPere'), 'VOLT', channels.length),
      ...panel.keep('CHANnel#:LABel', string, '', channels.length),
      ...panel.keep('CHANnel#:PROBe:SKEW', number({ min: -1e-7, max: 1e-7, unit: 'S', format }), 0, channels.length),
      ...panel.keep('DISPlay:LABel', boolean, false),
      ...panel.keep('SYSTem:LOCK', boolean, false),
      ...panel.keep('TRIGger:HFReject', boolean, false),
      ...panel.keep('TRIGger[:EDGE]:REJect', choice('OFF', 'LFReject', 'HFReject'), 'OFF'),
      ...['VIEW', 'BLANk'].map((header) =>
        command(header, [numbered('CHANnel', channels.length)], ([n]) => {
          channels[n - 1].on = header === 'VIEW';
        }),
      ),
      query('STATus', [numbered('CHANnel', channels.length)], ([n]) => boolean.format(channels[n - 1].on)),
      ...setting('TIMebase:POSition', number({ min: -500, max: 500, unit: 'S', format }), state, 'position'),
      ...setting('TIMebase:DELay', number({ min: -500, max: 500, unit: 'S', format }), state, 'position'),
      ...setting('TIMebase:REFerence', choice('LEFT', 'CENTer', 'RIGHt'), state, 'reference'),
      ...setting('TIMebase:RANGe', number({ min: 5e-9, max: 500, unit: 'S', format }), state, 'range'),
      ...setting('TIMebase:SCALe', perDivision, state, 'range'),
      ...setting('TIMebase:MODE', choice('MAIN'), state, 'timebaseMode'),
      ...setting('TRIGger:SWEep', sweep, trigger, 'auto'),
    ];
  }

  acquireCommands(): Command[] {
    const { state, acquisition } = this;
    return [
      ...setting('ACQuire:TYPE', choice('NORMal'), state, 'type'),
      ...setting('ACQuire:MODE', choice('RTIMe'), state, 'mode'),
      ...this.panel.keep('ACQuire:COUNt', integer({ min: 2, max: 65536, format: signed }), 8),
      ...this.panel.keep('ACQuire:COMPlete', integer({ min: 100, max: 100, format: signed }), 100),
      query('RSTate', [], () => ({ running: 'RUN', waiting: 'SING', stopped: 'STOP' })[acquisition.state]),
      query('TER', [], () => {
        const { triggered } = state;
        state.triggered = false;
        return signed(Number(triggered));
      }),
      query('ACQuire:SRATe', [], () => format(this.timebase().sampleRate)),
      query('ACQuire:POINts', [], () => signed(this.timebase().count)),
      command('SINGle', [], () => this.single(false)),
      listCommand('DIGitize', numbered('CHANnel', this.model.channels), (sources) => {
        if (sources.length > 0)
          for (const [i, channel] of acquisition.channels.entries()) channel.on = sources.includes(i + 1);
        this.single(acquisition.trigger.auto);
      }),
      command('TRIGger:FORCe', [], () => acquisition.force()),
      query('OPERegister:CONDition', [], () =>
        signed({ running: RUN_BIT, waiting: RUN_BIT | WAIT_BIT, stopped: 0 }[acquisition.state]),
      ),
      query('*OPT', [], () => '0'),
      query('AER', [], () => {
        const { armed } = state;
        state.armed = false;
        return signed(Number(armed));
      }),
    ];
  }

  waveformCommands(): Command[] {
    const { state } = this;
    return [
      ...setting('WAVeform:SOURce', numbered('CHANnel', this.model.channels), state, 'source'),
      ...setting('WAVeform:FORMat', choice('BYTE', 'WORD', 'ASCii'), state, 'format'),
      ...setting('WAVeform:UNSigned', boolean, state, 'unsigned'),
      ...setting('WAVeform:BYTeorder', choice('LSBFirst', 'MSBFirst'), state, 'byteOrder'),
      ...setting('WAVeform:POINts:MODE', choice('NORMal', 'MAXimum', 'RAW'), state, 'pointsMode'),
      command('WAVeform:POINts', [numberOr(integer({ min: 100, max: 8e6 }), 'MAXimum')], ([points]) => {
        state.points = points;
      }),
      query('WAVeform:POINts', [], () => signed(this.transfer().points)),
      query('WAVeform:PREamble', [], () => {
        const { preambleReady } = state;
        state.preambleReady = true;
        return preambleReady ? this.preamble().join(',') : '+0';
      }),
      ...['XINCrement', 'XORigin', 'XREFerence', 'YINCrement', 'YORigin', 'YREFerence'].map((name, i) =>
        query(`WAVeform:${name}`, [], () => this.preamble()[4 + i]),
      ),
      query('WAVeform:TYPE', [], () => 'NORM'),
      query('WAVeform:COUNt', [], () => '+1'),
      query('WAVeform:DATA', [], () => definiteBlock(this.data(), 8)),
    ];
  }

  private single(forced: boolean): void {
    this.acquisition.single(forced);
    Object.assign(this.state, {
      armed: true,
      triggered: this.acquisition.state === 'stopped',
      preambleReady: !this.model.slowPreamble,
    });
  }

  /** The rate is the highest whole fraction of the top rate at which the screen fits the memory. */
  protected timebase(): Timebase {
    const [first, second, third, fourth] = this.acquisition.channels;
    // Two channels share a converter and its memory.
    const sharing = (first.on && second.on) || (third?.on && fourth?.on) ? 2 : 1;
    const { maxSampleRate, memory } = this.model;
    const sampleRate = maxSampleRate / sharing / Math.ceil((this.state.range * maxSampleRate) / memory - 1e-9);
    return { sampleRate, count: Math.round(this.state.range * sampleRate) };
  }

  /** Fewer points than the record has are every so-manyth of it, which can make them fewer than were asked for. */
  private transfer(): { points: number; stride: number } {
    const { source, points, pointsMode } = this.state;
    const raw = pointsMode !== 'NORMal' && this.acquisition.state === 'stopped';
    const { count } = this.acquisition.scaling(source);
    const stride = Math.ceil(count / Math.min(points === 'MAXimum' ? count : points, raw ? count : MEASUREMENT_RECORD));
    return { points: Math.floor(count / stride), stride };
  }

  private preamble(): string[] {
    const { source, unsigned, position, reference } = this.state;
    const { sampleRate, count, voltsPerCode, centre } = this.acquisition.scaling(source);
    const { points, stride } = this.transfer();
    const step = this.state.format === 'BYTE' ? 256 : 1;
    const x = [
      format(stride / sampleRate),
      format(position - (BEFORE_REFERENCE[reference] * count) / sampleRate),
      '+0',
    ];
    const y = [format(voltsPerCode * step), format(centre), signed(unsigned ? 0x8000 / step : 0)];
    return [signed(FORMAT_CODES[this.state.format]), '+0', signed(points), '+1', ...x, ...y];
  }

  private data(): Uint8Array {
    const { source, unsigned, byteOrder } = this.state;
    const { points, stride } = this.transfer();
    const codes = thin(this.acquisition.codes(source).subarray(0, points * stride), points);
    if (this.state.format !== 'ASCii') {
      const width = this.state.format === 'BYTE' ? 1 : 2;
      return encode(codes, { width, signed: !unsigned, littleEndian: byteOrder === 'LSBFirst' });
    }
    const { voltsPerCode, centre } = this.acquisition.scaling(source);
    return Buffer.from(Array.from(codes, (code) => scientific(code * voltsPerCode + centre, 5)).join(','));
  }
}
