import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { scratch } from '../../../test/support/scratch.js';
import { readClockRecord } from './clock-record.js';

const folder = scratch();
const read = (content, options) => [...readClockRecord(folder.write('clock.dat', content), options)];

const ROWS = [
  (value) => value,
  (value) => value.replace('.', ','),
  (value, i) => `${i},${value}`,
  (value, i) => `${i};${value.replace('.', ',')}`,
  (value, i) => `  ${59000 + i / 86400}   ${value}`,
  (value, i) => `2020-01-01 10:00:${10 + i}\t${value}`,
];

describe('readClockRecord', () => {
  it('reads values alone or beside a time, gzipped or not', () => {
    const values = fc.array(
      fc.integer({ min: 1e6, max: 2e6 }).map((count) => count * 2 ** -50),
      { minLength: 12, maxLength: 40 },
    );
    const head = fc.constantFrom('', '# 53230A counter, 1.0 s gate\n#\n', 'Maser against OCXO\n\n');
    fc.assert(
      fc.property(values, fc.constantFrom(...ROWS), head, fc.boolean(), (list, row, title, packed) => {
        const text = title + list.map((value, i) => row(value.toExponential(17), i)).join('\r\n');
        expect(read(packed ? gzipSync(text) : text)).toEqual(list);
      }),
      { numRuns: 150 },
    );
  });

  it('finds its column by the heading or the option, and converts the unit', () => {
    expect(read('time,Phase (ns),temperature\n0,1.5,20\n1,2,21')).toEqual([1.5e-9, 2e-9]);
    expect(read('# t frequency [MHz]\n0 10.000001\n1 10')).toEqual([10_000_001, 1e7]);
    expect(read('time;phase\ns;ns\n0;1,5\n1;2')).toEqual([1.5e-9, 2e-9]);
    expect(read('0 1 2\n1 3 4', { column: 3 })).toEqual([2, 4]);
  });

  it('warns of a gap in the time column', () => {
    const warnings = [];
    read([0, 1, 2, 3, 5, 6, 7].map((time) => `${time} 0.5`).join('\n'), { warn: (text) => warnings.push(text) });
    expect(warnings).toEqual([expect.stringMatching(/:5: the time column jumps/)]);
  });

  it.each([
    ['NaN\n1\n2', /:1: a value is missing/],
    ['1\n2\noverload\n3', /:3: "overload" is not a number/],
    ['time,phase\n0,\n1,', /:2: a value is missing/],
    ['0 1 2\n1 3 4', /:1: 3 columns; choose one with --column/],
    ['phase (deg)\n1\n2', /:1: the phase is in deg/],
    [gzipSync('1\n2\n'.repeat(99)).subarray(0, 20), /damaged or cut short/],
  ])('refuses a faulty record (%#)', (content, message) => {
    expect(() => read(content)).toThrow(message);
  });
});
