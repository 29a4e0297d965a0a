import { defineDriver } from '../driver.js';
import type { Trace } from '../roles/index.js';
import type { Exchange } from '../scpi/session.js';
import { parseNumber } from '../scpi/values.js';
import {
  Oscilloscope,
  type Plan,
  pointsIn,
  queryCodes,
  rateOf,
  roundUpToStep,
  type ScopeModel,
} from './oscilloscope.js';
import { poll } from './poll.js';
import type { Family } from './remote-instrument.js';
import { applyEach } from './settings.js';

const FAMILY: Family = {
  description: 'a Tektronix 2, 4, 5 or 6 Series MSO',
  // The older MSO4104, MDO3104 and their like have other commands.
  models: /^Tektronix,(MSO|LPD)\d\d(?!\d)/i,
  dialect: { errors: 'tektronix' },
  settings: {
    scale: 'CH<n>:SCA?',
    offset: 'CH<n>:OFFS?',
    impedance: 'CH<n>:TER?',
    coupling: 'CH<n>:COUP?',
    bandwidth: 'CH<n>:BAN?',
    sampleRate: 'HOR:SAMPLER?',
    recordLength: 'HOR:RECO?',
    acquisition: 'ACQ:MOD?',
    reference: 'ROSC:SOU?',
  },
};

/** By the model number's first digit, without memory options. */
const SERIES: Record<string, ScopeModel> = {
  2: { maxSampleRate: 2.5e9, maxPoints: 10e6, hasFiftyOhms: false },
  4: { maxSampleRate: 6.25e9, maxPoints: 31.25e6 },
  5: { maxSampleRate: 6.25e9, maxPoints: 62.5e6 },
  6: { maxSampleRate: 25e9, maxPoints: 62.5e6 },
};

/** Replies without their header, in short keywords. The front panel or another program may have changed that. */
const BARE_REPLIES = 'HEAD 0;:VERB 0';
const SHORTEST_RECORD = 1000;
/** Finer scales have less bandwidth. */
const FINEST_SCALE = 2e-3; // V/div

class TektronixMso extends Oscilloscope {
  /** The bandwidth is a licence, so only the scope knows it. */
  protected async describe(model: string, exchange: Exchange): Promise<ScopeModel> {
    const [series, channels] = model.slice(3);
    await exchange.write(BARE_REPLIES);
    return {
      ...SERIES[series],
      channels: Number(channels),
      bandwidth: await exchange.queryNumber('CONFIG:ANALO:BANDW?'),
    };
  }

  protected override async readSettings(exchange: Exchange): Promise<Record<string, string>> {
    await exchange.write(BARE_REPLIES);
    return super.readSettings(exchange);
  }

  protected async record(exchange: Exchange, plan: Plan): Promise<Trace> {
    const channel = `CH${plan.channel}`;
    await exchange.write(BARE_REPLIES);
    await applyEach(exchange, [
      [`DIS:GLO:${channel}:STATE`, true],
      [`${channel}:PROBEF:EXTA`, 1],
      [`${channel}:COUP`, 'DC'],
      [`${channel}:TER`, plan.fiftyOhms ? 50 : 1e6],
      [`${channel}:SCA`, roundUpToStep(Math.max(plan.peak / 5, FINEST_SCALE))],
      [`${channel}:OFFS`, 0],
      [`${channel}:POS`, 0],
      ['ACQ:MOD', 'SAM'],
      ['ACQ:STOPA', 'SEQ'],
      ['HOR:MODE', 'MAN'],
    ]);
    await exchange.set(`${channel}:BAN FUL`);
    const points = Math.max(SHORTEST_RECORD, pointsIn(plan.duration, await this.setSampleRate(exchange, plan)));
    await applyEach(exchange, [['HOR:MODE:RECO', points]]);
    await exchange.set('ACQ:STATE ON');
    // A single sequence waits for a trigger even in auto mode, and a forced one counts only once the scope is ready.
    await poll(exchange, 'the record', plan.patience, async () => {
      if ((await exchange.query('TRIG:STATE?')).startsWith('REA')) await exchange.write('TRIG FORC');
      return !(await exchange.queryBoolean('ACQ:STATE?'));
    });
    await plan.onRecorded?.();
    return this.read(exchange, channel, points);
  }

  /** The scope takes the nearest rate that it has, which may be a lower one. */
  private async setSampleRate(exchange: Exchange, { sampleRate, limits }: Plan): Promise<number> {
    for (let asked = sampleRate; ; asked = Math.min(1.5 * asked, limits.maxSampleRate)) {
      await exchange.set(`HOR:MODE:SAMPLER ${asked}`);
      const actual = await exchange.queryNumber('HOR:MODE:SAMPLER?');
      if (actual >= sampleRate || asked === limits.maxSampleRate) return actual;
    }
  }

  /** Asks for the preamble field by field, since their order differs between firmware versions. */
  private async read(exchange: Exchange, channel: string, points: number): Promise<Trace> {
    await applyEach(exchange, [
      ['DAT:SOU', channel],
      ['DAT:ENC', 'SRI'],
      ['DAT:WID', 2],
      ['DAT:STAR', 1],
      ['DAT:STOP', points],
    ]);
    const sampleRate = await exchange.queryAs('WFMO:XIN?', (reply) => rateOf(parseNumber(reply)));
    const voltsPerCode = await exchange.queryNumber('WFMO:YMU?');
    const zeroCode = await exchange.queryNumber('WFMO:YOF?');
    const offset = (await exchange.queryNumber('WFMO:YZE?')) - zeroCode * voltsPerCode;
    return { codes: await queryCodes(exchange, 'CURV?', points), sampleRate, voltsPerCode, offset };
  }
}

export const tektronixMso = defineDriver({
  role: 'scope',
  open: (connection, options) => new TektronixMso(connection, FAMILY, options),
});
