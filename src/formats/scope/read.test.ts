import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { scratch } from '../../../test/support/scratch.js';
import { detectKind } from '../detect/detect.js';
import { chooseChannel } from '../samples/channels.js';
import { readWaveform } from './read.js';

const folder = scratch();

function read(content, name = 'scope.csv') {
  const warnings = [];
  const path = folder.write(name, content);
  const { channels } = readWaveform(path, {}, (text) => warnings.push(text));
  return {
    kind: detectKind(path),
    channels: channels.map(({ name, values, interval }) => ({ name, values: [...values], interval })),
    warnings,
  };
}

const beside = (settings, rows) => rows.map((row, i) => `${settings[i] ?? ',,'},${row}`);

/** Each maker's layout, from printed times, values and the interval, with the name that it gives the channel. */
const LAYOUTS = {
  keysight: ['2', (rows) => ['x-axis,2', 'second,Volt', ...rows]],
  infiniium: [
    'Channel 2',
    (rows, dt) => [
      'Revision:,0',
      `Points:,${rows.length}`,
      `XInc:,${dt}`,
      'XUnits:,second',
      'Time:,10:01:02',
      'Channel Name:,Channel 2',
      'Data:,',
      ...rows,
    ],
  ],
  rigolSequence: [
    'CH2',
    (rows, dt) => [
      'X,CH2,Start,Increment,',
      `Sequence,Volt,-1e-3,${dt},`,
      ...rows.map(([, v], i) => `${i + 22},${v},`),
    ],
  ],
  rigolMemory: ['CH2', (rows, dt) => [`CH2V,t0 =-1.0e-03,tInc = ${dt},`, ...rows.map(([, v]) => `${v},,`)]],
  rigolScreen: ['CH2', (rows) => ['Time(s),CH2V', ...rows]],
  rohde: ['C2', (rows) => ['in s,C2 in V', ...rows]],
  rohdeBare: ['CH1', (rows) => rows],
  siglent: [
    'CH2',
    (rows, dt) => [
      `Record Length,Analog:${rows.length}`,
      `Sample Interval,CH2:${dt}`,
      'Vertical Units,CH2:V,,',
      'Source,CH2',
      'Second,Volt',
      ...rows,
    ],
  ],
  siglentRate: ['CH1', (rows, dt) => [`Sample Rate,${1 / dt}`, 'Horizontal Scale, 0.00001', 'Second,Volt', ...rows]],
  siglentBeside: [
    'CH2',
    (rows, dt) =>
      beside([`Record Length,${rows.length},`, `Sample Interval,${dt},`], ['Source,CH2', 'Second,Volt', ...rows]),
  ],
  tektronix: [
    'CH2',
    (rows, dt) => [
      'Model,MDO3014',
      '',
      'Horizontal Units,s',
      `Sample Interval,${dt}`,
      `Record Length,${rows.length}`,
      ',',
      'Label,',
      'TIME,CH2',
      ...rows,
    ],
  ],
  tektronixBeside: [
    'CH2',
    (rows, dt) =>
      beside(
        [`"Record Length",${rows.length},"Points"`, `"Sample Interval",${dt},s`, 'Source,CH2,', '"",,'],
        rows.map((row) => `${row},`),
      ),
  ],
  lecroy: [
    'CH1',
    (rows) => [
      'LECROYWR8254M,1,Waveform',
      'Segments,1,SegmentSize,9',
      '#1,01-Jan-2020 10:00:00,0',
      'Time,Ampl',
      ...rows,
    ],
  ],
};

const RATES = [1e3, 200e6, 1e9, 1.25e9, 2.5e9, 3e9, 3.125e9, 40e9];
const volts = fc.array(
  fc.integer({ min: -512, max: 512 }).map((count) => count / 64),
  { minLength: 30, maxLength: 60 },
);

describe('scope CSV', () => {
  it.each(Object.keys(LAYOUTS))('reads the layout %s, also as a German spreadsheet saves it', (layout) => {
    const [name, lines] = LAYOUTS[layout];
    fc.assert(
      fc.property(volts, fc.constantFrom(...RATES), fc.boolean(), (values, rate, german) => {
        const rows = values.map((value, i) => [((i - 20) / rate).toExponential(6), value.toExponential(6)]);
        const text = `${lines(rows, (1 / rate).toExponential(6)).join('\r\n')}\r\n`;
        expect(read(german ? text.replaceAll(',', ';').replaceAll('.', ',') : text)).toEqual({
          kind: 'waveform',
          channels: [{ name, values, interval: Number((1 / rate).toPrecision(15)) }],
          warnings: [],
        });
      }),
      { numRuns: 10 },
    );
  });

  it('finds the exact rate in a time column that is rounded to many samples', () => {
    const column = fc.record({
      rate: fc.constantFrom(...RATES),
      digits: fc.integer({ min: 3, max: 8 }),
      start: fc.integer({ min: -6000, max: 2000 }),
    });
    fc.assert(
      fc.property(column, ({ rate, digits, start }) => {
        const rows = Array.from({ length: 4000 }, (_, i) => `${((start + i + 0.3) / rate).toExponential(digits)},0\n`);
        expect(read(`TIME,CH1\n${rows.join('')}`).channels[0].interval * rate).toBeCloseTo(1, 13);
      }),
      { numRuns: 30 },
    );
  });

  it('reads waveforms side by side, units, and columns in another order', () => {
    expect(read('TIME,CH1,,TIME,D0\n0,5,,0,1\n1e-9,6,,2e-9,0\n2e-9,7,,,\n').channels).toEqual([
      { name: 'CH1', values: [5, 6, 7], interval: 1e-9 },
      { name: 'D0', values: [1, 0], interval: 2e-9 },
    ]);
    expect(read('A (mV);Time (µs)\n500;0\n250;0,5\n').channels).toEqual([
      { name: 'A', values: [0.5, 0.25], interval: 5e-7 },
    ]);
  });

  it.each(['Zeit;Kanal A;Kanal B', 'Temps;Canal A;Canal B', '时间;通道 A;通道 B'])('keeps the names in %s', (head) => {
    const names = read(`${head}\n(us);(V);(V)\n\n0,0;1;2\n0,5;1;2\n`).channels.map(({ name }) => name);
    expect(names).toEqual(head.split(';').slice(1));
    expect(['B', 'CH2', 'Channel B'].map((wanted) => chooseChannel('f', names, wanted))).toEqual([1, 1, 1]);
  });

  it('keeps names above units that it does not know, and refuses such a time', () => {
    expect(read('Time,Probe\n(us),(bar)\n0,1\n2,1\n').channels).toMatchObject([{ name: 'Probe', interval: 2e-6 }]);
    expect(() => read('Time,Probe\n(ticks),(V)\n0,1\n2,1\n')).toThrow(/axis is in "ticks"/);
  });

  it('finds units after a blank or inside a name', () => {
    expect(read('time_us,CH1 mV\n0,500\n2,250\n').channels).toMatchObject([{ values: [0.5, 0.25], interval: 2e-6 }]);
  });

  it('reads samples over range as the extremes', () => {
    const { channels, warnings } = read('Time,CH1\n0,-∞\n1e-9,1\n2e-9,9.9E+37\n3e-9,-2\n4e-9,∞');
    expect([channels[0].values, warnings]).toEqual([
      [-2, 1, 1, -2, 1],
      [expect.stringMatching(/3 samples over range/)],
    ]);
  });

  it('takes the interval of bare values from the settings file of R&S', () => {
    expect(read('0.5\n1.5\n', 'rs.Wfm.csv').channels[0].interval).toBeUndefined();
    folder.write('rs.csv', 'Resolution:2.5e-011:\nRecordLength:2:\n');
    expect(read('0.5\n1.5\n', 'rs.Wfm.csv').channels[0].interval).toBe(2.5e-11);
  });

  const rows = Array.from({ length: 50 }, (_, i) => `${i}e-9,${(i + 1).toExponential(2)}`);
  const withRows = (list) => ['Second,Volt', ...list].join('\n');

  it.each([
    ['a last row cut short', withRows(rows).slice(0, -3), 49, /truncated/],
    ['fewer rows than announced', `Record Length,Analog:99\n${withRows(rows)}`, 50, /50 of the record's 99/],
    ['an empty first cell', withRows(rows.with(0, '0,')), 49, /empty in 1 row/],
    ['a clipped sample', withRows(rows.with(3, '3e-9,inf')), 50, /:5: channel CH1 is clipped/],
  ])('warns of %s', (_, text, samples, message) => {
    const { channels, warnings } = read(text);
    expect([channels[0].values.length, warnings]).toEqual([samples, [expect.stringMatching(message)]]);
  });

  it.each([
    ['a missing row', rows.toSpliced(20, 1), /:22: the time goes from 1.9e-8 to 2.1e-8/],
    ['a hole', rows.with(20, '20e-9,'), /:22: channel CH1 has no value/],
    ['a failed first time', rows.with(0, 'NaN,1.5'), /:2: the time is missing/],
    ['text', rows.with(0, '0,abc'), /:2: "abc" is not a number/],
  ])('refuses %s', (_, list, message) => {
    expect(() => read(withRows(list))).toThrow(message);
  });

  it('does not take a spectrum for samples', () => {
    expect(() => read('Horizontal Units,Hz\nTIME,MATH\n0,1\n5,2\n')).toThrow(/axis is in "Hz"/);
  });
});

describe('Tektronix ISF', () => {
  const levels = fc.array(fc.integer({ min: 0, max: 127 }), { minLength: 1 });

  it('scales any width, order and encoding, under long or short keywords', () => {
    const format = fc.record({
      width: fc.constantFrom(1, 2, 4),
      big: fc.boolean(),
      short: fc.boolean(),
      ascii: fc.boolean(),
    });
    fc.assert(
      fc.property(levels, format, (list, { width, big, short, ascii }) => {
        const data = Buffer.alloc(list.length * width);
        for (const [i, level] of list.entries()) data[big ? 'writeIntBE' : 'writeIntLE'](level - 64, i * width, width);
        const long = `:WFMPre:BYT_Nr ${width};BN_Fmt RI;BYT_Or ${big ? 'MSB' : 'LSB'};WFId "CH2, a;b";XINcr 4.0E-10;YMUlt 0.5;YOFf -64;YZEro 1;:CURVe `;
        const head = short ? long.replace(/(?<=[A-Z])[a-z]+/g, '') : long.toUpperCase();
        const curve = ascii
          ? [list.map((level) => level - 64).join()]
          : [`#4${String(data.length).padStart(4, '0')}`, data];
        const one = Buffer.concat([head, ...curve].map((part) => Buffer.from(part)));
        const channel = { name: 'CH2', values: list.map((level) => level / 2 + 1), interval: 4e-10 };
        expect(read(Buffer.concat([one, one]), 'tek')).toEqual({
          kind: 'waveform',
          channels: [channel, channel],
          warnings: [],
        });
      }),
    );
  });

  it('gives what a truncated curve has', () => {
    const { channels, warnings } = read(':WFMP:BYT_N 1;NR_P 9;XIN 1;YMU 1;:CURV #19AB', 'cut.isf');
    expect([channels[0].values, warnings]).toEqual([[65, 66], [expect.stringMatching(/truncated; read 2 of 9/)]]);
  });
});

describe('Keysight and Rigol binary', () => {
  function binary(mark, lists) {
    const wide = mark.endsWith('03');
    const file = Buffer.alloc(wide ? 16 : 12);
    file.write(mark);
    file.writeUInt32LE(lists.length, file.length - 4);
    const waveforms = lists.flatMap((values) => {
      const [header, data] = [Buffer.alloc(140), Buffer.alloc(wide ? 16 : 12)];
      header.writeUInt32LE(140, 0);
      header.writeUInt32LE(1, 8);
      header.writeDoubleLE(Math.fround(8e-10), 32);
      for (const [i, word] of [data.length, 0x4_0001, 4 * values.length].entries()) data.writeUInt32LE(word, 4 * i);
      return [header, data, new Uint8Array(Float32Array.from(values).buffer)];
    });
    return Buffer.concat([file, ...waveforms]);
  }

  it('reads each version, and rounds a single-precision interval', () => {
    const marks = fc.constantFrom('AG01', 'AG03', 'AG10', 'RG01', 'RG03');
    fc.assert(
      fc.property(marks, fc.array(volts, { minLength: 1, maxLength: 4 }), (mark, lists) => {
        const channels = lists.map((values, i) => ({ name: `CH${i + 1}`, values, interval: 8e-10 }));
        expect(read(binary(mark, lists), 'scope.bin')).toEqual({ kind: 'waveform', channels, warnings: [] });
      }),
      { numRuns: 30 },
    );
  });

  it('gives what a truncated file has', () => {
    const { channels, warnings } = read(binary('AG10', [[1, 2, 3], [4]]).subarray(0, 174), 'scope.bin');
    expect([channels.map(({ values }) => values), warnings]).toEqual([[[1, 2]], [expect.stringMatching(/truncated/)]]);
  });
});
