import { describe, expect, it } from 'vitest';
import { simulated, sinePort } from '../../test/support/simulated.js';
import { checked, NO_ERROR, readBack, transcript } from '../../test/support/transcript.js';
import { keysightInfiniiVision } from './keysight-infiniivision.js';
import { rigolScope } from './rigol-scope.js';
import { tektronixMso } from './tektronix-mso.js';

const TINY = { channel: 2, duration: 3e-9, sampleRate: 1e9, peak: 0.3 };
const volts = ({ codes, voltsPerCode, offset }) => Array.from(codes, (code) => code * voltsPerCode + offset);
const near = (values) => values.map((value) => expect.closeTo(value, 9));
/** `A 1; B 2 reply` as rows for `readBack`. */
const rows = (text) => text.split('; ').map((row) => row.split(' '));

describe('keysight-infiniivision transcript', () => {
  const identity = (model) => ['*IDN?\n', `KEYSIGHT TECHNOLOGIES,${model},MY1234567,07.50.2021102830\n`];
  const acquisition = (data) => [
    identity('DSO-X 3054T'),
    NO_ERROR,
    ...readBack(rows(':CHAN2:PROB 1 +1.0E+00; :CHAN2:COUP DC; :CHAN2:IMP FIFT; :CHAN2:BWL OFF 0; :CHAN2:INV OFF 0')),
    ...readBack(rows(':CHAN2:SCAL 0.1 +100E-03; :CHAN2:OFFS 0 +0.0E+00; :TIM:MODE MAIN; :TIM:SCAL 1e-8 +10.0E-09')),
    ...readBack(rows(':ACQ:MODE RTIM; :ACQ:TYPE NORM; :TRIG:SWE AUTO')),
    ...checked(':DIG CHAN2\n'),
    ...readBack(rows(':WAV:SOUR CHAN2; :WAV:FORM WORD; :WAV:UNS OFF 0; :WAV:BYT LSBF; :WAV:POIN:MODE RAW')),
    ...checked(':WAV:POIN MAX\n'),
    [':WAV:PRE?\n', '+0\n'],
    [':WAV:PRE?\n', '+1,+0,+3,+1,+1.00000000E-09,-1.5E-09,+0,+1.0E-05,+2.0E-02,+256\n'],
    [':WAV:DATA?\n', `#800000006${data}\n`],
  ];

  it('reads signed words, after a false preamble', async () => {
    const trace = await transcript(keysightInfiniiVision, acquisition('\x00\x01\x00\x0a\x00\xff'), (scope) =>
      scope.acquire(TINY),
    );
    expect([trace.sampleRate, ...volts(trace)]).toEqual([1e9, ...near([0.02, 0.04304, 0.01488])]);
  });

  it('refuses a record with holes', async () => {
    const steps = acquisition('\x00\x01\x00\x80\x00\xff');
    await expect(transcript(keysightInfiniiVision, steps, (scope) => scope.acquire(TINY))).rejects.toThrow('holes');
  });

  it.each([
    ['DSO-X 2024A', 200e6, 2e9, 4],
    ['DSO-X 2002A', 70e6, 2e9, 2],
    ['DSOX1204G', 50e6, 1e9, 4],
    ['MSO-X 3034A', 350e6, 4e9, 4],
    ['DSOX3104G', 1e9, 5e9, 4],
    ['MSO-X 4154A', 1.5e9, 5e9, 4],
    ['DSO-X 6002A', 1e9, 20e9, 2],
    ['MSO6034A', 300e6, 2e9, 4],
    ['DSO7104B', 1e9, 4e9, 4],
  ])('knows the %s', async (model, bandwidth, maxSampleRate, channels) => {
    const limits = await transcript(keysightInfiniiVision, [identity(model)], (scope) => scope.limits());
    expect(limits).toMatchObject({ bandwidth, maxSampleRate, channels });
  });

  it('needs the bandwidth of a model that it does not know', async () => {
    const limits = (options) =>
      transcript(keysightInfiniiVision, [identity('HD304MSO')], (scope) => scope.limits(), { options });
    await expect(limits({})).rejects.toThrow('the bandwidth of a HD304MSO is not known');
    expect(await limits({ bandwidth: '500 MHz', maxSampleRate: '3.2 GS/s' })).toMatchObject({
      bandwidth: 500e6,
      maxSampleRate: 3.2e9,
    });
  });
});

describe('tektronix-mso transcript', () => {
  const fine = ['*ESR?\n', '0\n'];
  const start = [
    ['*IDN?\n', 'TEKTRONIX,MSO64,B011002,CF:91.1CT FV:2.4.4.1152\n'],
    ['HEAD 0;:VERB 0\n'],
    ['CONFIG:ANALO:BANDW?\n', '4.0000E+9\n'],
    ['HEAD 0;:VERB 0\n'],
    fine,
  ];

  it('finds a rate, forces the trigger once it is ready, and reads signed words', async () => {
    const steps = [
      ...start,
      ...readBack(
        rows('DIS:GLO:CH2:STATE ON 1; CH2:PROBEF:EXTA 1; CH2:COUP DC; CH2:TER 50 50.0000; CH2:SCA 0.1 100.0000E-3'),
        fine,
      ),
      ...readBack(rows('CH2:OFFS 0; CH2:POS 0; ACQ:MOD SAM; ACQ:STOPA SEQ; HOR:MODE MAN'), fine),
      ...checked('CH2:BAN FUL\n', fine),
      ...readBack(
        rows('HOR:MODE:SAMPLER 1000000000 625.0000E+6; HOR:MODE:SAMPLER 1500000000 1.5625E+9; HOR:MODE:RECO 1000'),
        fine,
      ),
      ...checked('ACQ:STATE ON\n', fine),
      ['TRIG:STATE?\n', 'ARM\n'],
      ['ACQ:STATE?\n', '1\n'],
      ['TRIG:STATE?\n', 'REA\n'],
      ['TRIG FORC\n'],
      ['ACQ:STATE?\n', '0\n'],
      ...readBack(rows('DAT:SOU CH2; DAT:ENC SRI; DAT:WID 2; DAT:STAR 1; DAT:STOP 1000'), fine),
      ['WFMO:XIN?\n', '640.0000E-12\n'],
      ['WFMO:YMU?\n', '15.6250E-6\n'],
      ['WFMO:YOF?\n', '640.0000\n'],
      ['WFMO:YZE?\n', '500.0000E-3\n'],
      ['CURV?\n', `#42000${'\x00\x19\x00\xe7'.repeat(500)}\n`],
    ];
    const trace = await transcript(tektronixMso, steps, (scope) => scope.acquire(TINY));
    expect([trace.sampleRate, ...volts(trace).slice(0, 2)]).toEqual([1.5625e9, ...near([0.59, 0.39])]);
  });

  it('reads errors as events', async () => {
    const steps = [...start, ['DIS:GLO:CH2:STATE ON\n'], ['*ESR?\n', '32\n'], ['ALLEV?\n', '113,"Undefined header"\n']];
    await expect(transcript(tektronixMso, steps, (scope) => scope.acquire(TINY))).rejects.toThrow(
      '113, "Undefined header"',
    );
  });

  it('rejects the older models', async () => {
    const steps = [['*IDN?\n', 'TEKTRONIX,MDO3104,001061,CF:91.1CT FV:v1.30\n']];
    await expect(transcript(tektronixMso, steps, (scope) => scope.limits())).rejects.toThrow(
      'is not a Tektronix 2, 4, 5 or 6',
    );
  });
});

describe('rigol-scope transcript', () => {
  const identity = (model) => ['*IDN?\n', `RIGOL TECHNOLOGIES,${model},DS1ZA000000001,00.04.02.SP4\n`];
  const status = (reply) => [':TRIG:STAT?\n', `${reply}\n`];

  it('outlasts a stale STOP and an empty block, and takes the origin in codes', async () => {
    const steps = [
      identity('MSO5072'),
      NO_ERROR,
      ...readBack(rows(':TRIG:SWE AUTO')),
      ...checked(':RUN\n'),
      status('STOP'),
      status('AUTO'),
      ...readBack(
        rows(':CHAN2:DISP ON 1; :CHAN1:DISP OFF 0; :CHAN2:PROB 1; :CHAN2:COUP DC; :CHAN2:BWL OFF; :CHAN2:INV OFF 0'),
      ),
      ...readBack(rows(':CHAN2:SCAL 0.1 1.000000e-01; :CHAN2:OFFS 0; :TIM:MODE MAIN; :TIM:SCAL 1e-8; :ACQ:TYPE NORM')),
      ...checked(':ACQ:MDEP 1k\n'),
      ...checked(':SING\n'),
      status('WAIT'),
      [':TFOR\n'],
      status('STOP'),
      ...readBack(rows(':WAV:SOUR CHAN2; :WAV:MODE RAW; :WAV:FORM BYTE')),
      [':WAV:PRE?\n', '0,2,1200,1,1.000000e-09,-1.456000e-02,0,4.000000e-02,-75,127\n'],
      ...checked(':WAV:STAR 1\n'),
      ...checked(':WAV:STOP 3\n'),
      [':WAV:DATA?\n', '#9000000000\n'],
      [':WAV:DATA?\n', '#9000000003\x34\x0a\xff\n'],
    ];
    const trace = await transcript(rigolScope, steps, (scope) => scope.acquire(TINY), {
      options: { feedThrough: true },
    });
    expect(volts(trace)).toEqual(near([0, -1.68, 8.12]));
  });

  it.each([
    ['DS1054Z', 50e6, 1e9],
    ['DS1202Z-E', 200e6, 1e9],
    ['MSO5074', 70e6, 8e9],
    ['MSO5354', 350e6, 8e9],
    ['DS7014', 100e6, 10e9],
    ['MSO7034', 350e6, 10e9],
    ['DS7054', 500e6, 10e9],
    ['MSO8064', 600e6, 10e9],
    ['MSO8104', 1e9, 10e9],
    ['MSO8204', 2e9, 10e9],
    ['DHO4804', 800e6, 4e9],
  ])('knows the %s', async (model, bandwidth, maxSampleRate) => {
    expect(await transcript(rigolScope, [identity(model)], (scope) => scope.limits())).toMatchObject({
      bandwidth,
      maxSampleRate,
    });
  });
});

describe.each([
  ['keysight-infiniivision', 'DSO-X 3104T', 1e9, 8, {}],
  ['keysight-infiniivision', 'DSO-X 2022A', 200e6, 8, { feedThrough: true }],
  ['tektronix-mso', 'MSO54', 1e9, 12, {}],
  ['tektronix-mso', 'MSO44', 200e6, 12, {}],
  ['rigol-scope', 'MSO8104', 1e9, 8, {}],
  ['rigol-scope', 'MSO5354', 350e6, 8, { feedThrough: true }],
  ['rigol-scope', 'DS1054Z', 50e6, 8, { feedThrough: true }],
])('%s with a simulated %s', (driver, model, bandwidth, bits, options) => {
  const request = { channel: 2, duration: 81.92e-6, sampleRate: 1e9, peak: 0.4 };
  const port = sinePort(0.39, 44.1e6);

  it('records a sine to within half a step, whatever was set before', async () => {
    const { instrument: scope, ask } = await simulated(driver, port, { model, ...options });
    ask(
      driver === 'tektronix-mso'
        ? 'CH2:OFFS 1;POS 3;:TRIG:A:LEV:CH1 5'
        : ':CHAN2:OFFS 1;PROB 10;INV 1;:TRIG:LEV 5;:STOP',
    );
    expect(await scope.limits()).toMatchObject({ bandwidth });
    const trace = await scope.acquire(request);
    const truth = port.sample({ count: trace.codes.length, sampleRate: trace.sampleRate });
    const worst = volts(trace).reduce((most, value, i) => Math.max(most, Math.abs(value - truth[i])), 0);
    expect(worst).toBeLessThan((0.501 * 1.024) / 2 ** bits);
    expect(trace.sampleRate).toBeGreaterThanOrEqual(1e9);
    expect(trace.codes.length / trace.sampleRate).toBeGreaterThanOrEqual(81.92e-6);
    expect(Number((await scope.settings()).scale)).toBe(0.1);
  });

  it('refuses what it cannot do', async () => {
    const { instrument: scope } = await simulated(driver, port, { model, ...options });
    await expect(scope.acquire({ ...request, channel: 9 })).rejects.toThrow('a channel number of 9 is outside');
    await expect(scope.acquire({ ...request, sampleRate: 1e11 })).rejects.toThrow('a sample rate');
    await expect(scope.acquire({ ...request, duration: 1 })).rejects.toThrow('a record length');
    await expect(scope.acquire(request, AbortSignal.abort())).rejects.toThrow('cancelled');
  });
});

it('reads a longer record from a Rigol DHO than the one before', async () => {
  const { instrument } = await simulated('rigol-scope', sinePort(0.1, 1e6), { model: 'DHO4804' });
  await instrument.acquire(TINY);
  const { codes, sampleRate } = await instrument.acquire({ ...TINY, duration: 1e-5 });
  expect(codes.length / sampleRate).toBeGreaterThanOrEqual(1e-5);
});

it('refuses a scope without 50 Ω unless a terminator is stated', async () => {
  const { instrument } = await simulated('rigol-scope', sinePort(0.1, 1e6), { model: 'DS1054Z' });
  await expect(instrument.acquire(TINY)).rejects.toThrow('a DS1054Z has no 50 Ω input');
});

it('refuses a record that came out slower than asked', async () => {
  const options = { model: 'DSO-X 2024A', feedThrough: true, maxPoints: 1e6 };
  const { instrument } = await simulated('keysight-infiniivision', sinePort(0.1, 1e6), options);
  await expect(instrument.acquire({ ...TINY, duration: 2e-4 })).rejects.toThrow(
    '100000 points at 500000000 S/s, short of',
  );
});
