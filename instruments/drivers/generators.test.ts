import { describe, expect, it } from 'vitest';
import { Random } from '../../src/numerics/random.js';
import { generatorPort, simulated } from '../../test/support/simulated.js';
import { checked, NO_ERROR, transcript } from '../../test/support/transcript.js';
import { keysightMxg } from './keysight-mxg.js';
import { rsSmbv } from './rs-smbv.js';

/** Its rms is half its peak. */
const PULSE = {
  iq: new Float32Array([0.6, -0.8, 0, 0, 0, 0, 0, 0]),
  sampleRate: 50000000.5,
  frequency: 440000004.4,
  level: -20,
};

const rfOn = [...checked(':OUTP ON\n'), [':OUTP?\n', '1\n']];

describe('keysight-mxg transcript', () => {
  const limits = (model, options) => [
    ['*IDN?\n', `Agilent Technologies, ${model}, MY53050001, B.01.80\n`],
    ['*OPT?\n', `${options}\n`],
    [':FREQ? MAX\n', '+6.0000000000000E+09\n'],
  ];

  it('plays big-endian samples at 70 % of full scale', () => {
    // 13762 and −18350, then three empty samples; 16 periods reach the least length.
    const samples = `\x35\xc2\xb8\x52${'\0'.repeat(12)}`.repeat(15);
    const arb = ':RAD:ARB';
    const trigger = `${arb}:TRIG:TYPE CONT;${arb}:TRIG:TYPE:CONT TRIG;${arb}:TRIG:SOUR EXT;${arb}:TRIG:EXT EPT1;${arb}:TRIG:EXT:SLOP POS`;
    const settings = `:FREQ 440000004.4;:POW -20;:POW:ALC OFF;:POW:ALC:SEAR:REF RMS;${arb}:RSC 100;${arb}:SCL:RATE 50000000.5;${trigger};:OUTP:MOD ON;${arb} ON`;
    const steps = [
      ...limits('N5182B', '506,656'),
      NO_ERROR,
      ...checked(':OUTP OFF;:RAD:ARB OFF\n'),
      [':OUTP?;:RAD:ARB?\n', '0;0\n'],
      ...checked(`:MMEM:DATA "WFM1:ILT_BENCH",#3240${samples}\n`),
      ...checked(':RAD:ARB:HEADER:RMS "WFM1:ILT_BENCH",0.350000;:RAD:ARB:WAV "WFM1:ILT_BENCH"\n'),
      ...checked(`${settings}\n`),
      [
        `${settings.replace(/ [^;]+/g, '?')}\n`,
        '+4.400000044E+08;-2.0E+001;0;RMS;+1.0E+002;+5.00000005E+007;CONT;TRIG;EXT;EPT1;POS;1;1\n',
      ],
      ...rfOn,
    ];
    return transcript(keysightMxg, steps, (generator) => generator.play(PULSE));
  });

  it.each([
    ['N5182B', '"506,656,657,UNV"', 200e6],
    ['N5182B', '506,656', 100e6],
    ['N5172B', '506,653', 75e6],
    ['N5172B', '506,653,655', 150e6],
    ['N5181B', '506', 0],
  ])('gives a %s with options %s its sample rate', async (model, options, maxSampleRate) => {
    const found = await transcript(keysightMxg, limits(model, options), (generator) => generator.limits());
    expect(found).toEqual({ maxSampleRate, maxFrequency: 6e9, minLevel: -144, maxLevel: 18 });
  });

  it('names the one setting that was rejected, and leaves RF off', async () => {
    const steps = [
      ...limits('N5182B', '506,656'),
      NO_ERROR,
      [':OUTP OFF;:RAD:ARB OFF;:OUTP:MOD OFF;:POW:ALC ON;:FREQ 440000000;:POW 10\n'],
      ['SYST:ERR?\n', '-222,"Data out of range"\n'],
      NO_ERROR,
      [':OUTP?;:RAD:ARB?;:OUTP:MOD?;:POW:ALC?;:FREQ?;:POW?\n', '0;0;0;1;+4.4E+08;+5.0E+00\n'],
    ];
    await expect(
      transcript(keysightMxg, steps, (generator) => generator.tone({ frequency: 440e6, level: 10 })),
    ).rejects.toThrow('unit: ":POW 10": rejected with -222, "Data out of range"');
  });

  it('rejects when RF stays on', async () => {
    const steps = [[':OUTP OFF\n'], [':OUTP?\n', '1\n']];
    await expect(transcript(keysightMxg, steps, (generator) => generator.rfOff())).rejects.toThrow('RF is still on');
  });

  it('rejects another instrument', async () => {
    const steps = [['*IDN?\n', 'RIGOL TECHNOLOGIES,DP832,DP8C194205678,00.01.14\n']];
    await expect(transcript(keysightMxg, steps, (generator) => generator.identify())).rejects.toThrow(
      '"RIGOL TECHNOLOGIES DP832" is not a Keysight MXG or EXG',
    );
  });
});

describe('rs-smbv transcript', () => {
  it('plays a .wv file of little-endian samples with its level tag', () => {
    // 19660 and −26214
    const samples = `\xcc\x4c\x9a\x99${'\0'.repeat(12)}`.repeat(128);
    const file = `{TYPE:SMU-WV}{LEVEL OFFS:6.020600,0.000000}{CLOCK:50000000.5}{SAMPLES:512}{WAVEFORM-2049:#${samples}}`;
    const settings =
      ':FREQ 440000004.4;:POW -20;:BB:ARB:CLOC 50000000.5;:BB:ARB:TRIG:SEQ AAUT;:BB:ARB:TRIG:SOUR EGT1;:BB:ARB:STAT ON;:IQ:STAT ON';
    const steps = [
      ['*IDN?\n', 'Rohde&Schwarz,SMW200A,1412.0000K02/105578,04.30.005.29 SP2\n'],
      [':BB:ARB:CLOC? MAX\n', '150000000\n'],
      [':FREQ? MAX\n', '3000000000\n'],
      NO_ERROR,
      ...checked(':OUTP OFF;:BB:ARB:STAT OFF\n'),
      [':OUTP?;:BB:ARB:STAT?\n', '0;0\n'],
      ...checked(`:MMEM:DATA "/var/user/ilt-bench.wv",#4${file.length}${file}\n`),
      ...checked(':BB:ARB:WAV:SEL "/var/user/ilt-bench.wv";*WAI\n'),
      [':BB:ARB:WAV:POIN?\n', '512\n'],
      ...checked(`${settings}\n`),
      [`${settings.replace(/ [^;]+/g, '?')}\n`, '440000004.4;-20;50000000.5;AAUT;EGT1;1;1\n'],
      ...rfOn,
    ];
    return transcript(rsSmbv, steps, (generator) => generator.play(PULSE));
  });

  it('reports a setting that reads back differently', async () => {
    const steps = [
      NO_ERROR,
      ...checked('*RST\n'),
      ...checked(':OUTP OFF;:ROSC:SOUR EXT;:ROSC:EXT:FREQ 10MHZ\n'),
      [':OUTP?;:ROSC:SOUR?;:ROSC:EXT:FREQ?\n', '0;INT;10MHZ\n'],
    ];
    await expect(transcript(rsSmbv, steps, (generator) => generator.prepare())).rejects.toThrow(
      '":ROSC:SOUR EXT": reads back "INT"',
    );
  });
});

describe.each([
  ['keysight-mxg', 'N5182B', 200e6],
  ['keysight-mxg', 'N5172B', 75e6],
  ['rs-smbv', 'SMBV100B', 150e6],
  ['rs-smbv', 'SMW200A', 200e6],
])('%s with a simulated %s', (driver, model, maxSampleRate) => {
  const random = new Random('waveform');
  const noise = { ...PULSE, iq: new Float32Array(8192).map(() => random.normal(0, 0.15)) };

  async function prepared() {
    const port = generatorPort();
    const { instrument: generator, ask } = await simulated(driver, port, { model });
    await generator.prepare();
    return { port, generator, ask };
  }

  it('knows the unit, its settings and its reference', async () => {
    const { generator, port } = await prepared();
    expect(await generator.identify()).toMatchObject({ model, serial: expect.stringMatching(/^SIM/) });
    expect(await generator.limits()).toMatchObject({ maxSampleRate });
    expect(await generator.settings()).toMatchObject({ rf: '0', reference: 'EXT' });
    expect(await generator.referenceLocked()).toBe(true);
    port.reference = false;
    expect(await generator.referenceLocked()).toBe(false);
  });

  it('plays a waveform of high crest at the mean level asked for, and nothing else meanwhile', async () => {
    const { generator, port } = await prepared();
    await generator.tone({ frequency: 430e6, level: 5 });
    port.time.advanceTo(7);
    port.history.length = 0;
    await generator.play(noise);
    const [rf, ...others] = port.history.filter(Boolean);
    expect(others).toEqual([]);
    expect(rf).toMatchObject({ frequency: 440000004.4, externalReference: true, level: expect.closeTo(-20, 3) });
    expect(rf.modulation).toMatchObject({ sampleRate: 50000000.5, trigger: 'external', armedAt: 7 });
    const gain = Math.hypot(...rf.modulation.iq) / Math.hypot(...noise.iq);
    expect(Math.max(...noise.iq.map((value, i) => Math.abs(rf.modulation.iq[i] - gain * value)))).toBeLessThan(2e-5);
  });

  it('arms later than it loads, and changes level and delay without a new start', async () => {
    const { generator, port } = await prepared();
    await generator.load(noise);
    port.time.advanceTo(7);
    await generator.arm();
    expect(port.history.filter(Boolean)).toEqual([]);
    await generator.transmit(-20);
    const { modulation } = port.history.at(-1);
    port.time.advanceTo(9);
    await generator.rfOff();
    await generator.setDelay(12.345e-9);
    await generator.transmit(-10);
    expect(port.history.at(-1).level).toBeCloseTo(-10, 3);
    expect(port.history.at(-1).modulation).toEqual({ ...modulation, armedAt: 7, delay: 12.345e-9 });
    await expect(generator.transmit(15)).rejects.toThrow('a peak level');
    await expect(generator.setDelay(1)).rejects.toThrow('a delay of 1 s is outside');
  });

  it('does not take the note of a gap in the reference for a refusal', async () => {
    const { generator, port, ask } = await prepared();
    port.gap();
    expect(ask('SYST:ERR:COUN?')).toMatch(/^\+?1$/);
    await generator.play(noise);
    expect(await generator.isRfOn()).toBe(true);
  });

  it('goes from a waveform to a bare carrier to silence', async () => {
    const { generator, port } = await prepared();
    await generator.play(noise);
    await generator.tone({ frequency: 448.58e6, level: -3.5 });
    expect(port.history.at(-1)).toEqual({ frequency: 448.58e6, level: -3.5, externalReference: true });
    expect(await generator.isRfOn()).toBe(true);
    await generator.rfOff();
    expect([port.history.at(-1), await generator.isRfOn()]).toEqual([undefined, false]);
  });

  it('leaves RF off when it is turned off during an upload', async () => {
    const { generator } = await prepared();
    await Promise.all([generator.play(noise), generator.rfOff()]);
    expect(await generator.isRfOn()).toBe(false);
  });

  it('repeats an odd period', async () => {
    const { generator, port } = await prepared();
    await generator.play({ ...noise, iq: noise.iq.subarray(0, 2 * 601) });
    const { iq } = port.history.at(-1).modulation;
    expect(iq.subarray(2 * 601)).toEqual(iq.subarray(0, 2 * 601));
  });

  it('refuses what the unit cannot do before sending it', async () => {
    const { generator, port } = await prepared();
    port.history.length = 0;
    await expect(generator.play({ ...noise, sampleRate: 250e6 })).rejects.toThrow(
      'a sample rate of 250 MS/s is outside',
    );
    await expect(generator.play({ ...PULSE, level: 15 })).rejects.toThrow('a peak level of 21.02 dBm is outside');
    await expect(generator.play({ ...PULSE, iq: new Float32Array(8) })).rejects.toThrow('not all zero');
    await expect(generator.tone({ frequency: 7e9, level: 0 })).rejects.toThrow('a frequency of 7000 MHz is outside');
    await expect(generator.tone({ frequency: 1e9, level: Number.NaN })).rejects.toThrow('a level of NaN dBm');
    expect(port.history).toEqual([]);
  });
});

it('asks an SMBV whether its waveform has started', async () => {
  const port = generatorPort();
  const { instrument } = await simulated('rs-smbv', port);
  await instrument.play(PULSE);
  expect(await instrument.isPlaying()).toBe(false);
  port.triggered = true;
  expect(await instrument.isPlaying()).toBe(true);
});

it('keeps one waveform in memory however often it plays', async () => {
  const { instrument, ask } = await simulated('keysight-mxg', generatorPort());
  for (let i = 0; i < 3; i++) await instrument.play(PULSE);
  expect(ask('MMEM:CAT? "WFM1"')).toMatch(/^240,\d+,"ILT_BENCH,WFM1,240"$/);
});
