import { describe, expect, it } from 'vitest';
import { scratch } from '../../../test/support/scratch.js';
import { detectKind } from '../detect/detect.js';
import { readClockLog } from './clock-record.js';
import { checkPace } from './clock-times.js';
import { timeErrorsOf } from './counter-phase.js';

const folder = scratch();
/** ns */
const PHASE = [3, -1, 4, 1, -5, 9, 2, -6, 5, 3, -5, 8];
const log = (head, row) => [head, ...PHASE.map(row)].filter(Boolean).join('\n');
const two = (count) => String(count).padStart(2, '0');

/** The time errors in ns, and all that was said. */
function read(content, { tau0 = 1, column } = {}) {
  const said = [];
  const warn = (text) => said.push(text);
  const path = folder.write('log.txt', content);
  const found = readClockLog(path, { column, warn });
  checkPace(found, tau0, warn);
  const phase = [...timeErrorsOf(found, tau0, { warn, tell: warn })].map((value) => Number((value * 1e9).toFixed(4)));
  return { phase, said, kind: detectKind(path) };
}

describe("a counter's log", () => {
  it.each([
    'TIE ns',
    'TIE, ns',
    'phase（ns）',
    'phase_ns_avg',
    'ns_offset',
    'offsetNs',
    'TIEns',
    'phase (ns) A',
    'A-B ns',
  ])('has its unit in the heading %s', (heading) => {
    expect(read(log(`time;${heading}`, (ns, i) => `${i};${ns}`))).toMatchObject({ phase: PHASE, said: [] });
    expect(read(log(heading, String))).toMatchObject({ phase: PHASE, said: [] });
  });

  it.each([
    ['a unit between blanks', '# t TIE ns', (ns, i) => `${i} ${ns}`],
    ['a row of units that leaves one out', 'time,TIE ns\ns,-', (ns, i) => `${i},${ns}`],
    ['units in the cells', '', (ns, i) => (i % 2 ? `${ns}.0 ns` : `${ns * 1000}ps`)],
    ['units after decimal commas', '', (ns) => `${ns},00 ns`],
    ['units in both columns', '', (ns, i) => `${1000 * i} ms,${ns} ns`],
    ["HP's grouped digits", '', (ns) => `${(ns / 1000).toFixed(3)},00 us`],
    ['a tag', '# TAPR TICC\n# time interval A->B (seconds)', (ns) => `${(ns / 1e9).toFixed(12)} TI(A->B)`],
    ['a tag and a time', '', (ns, i) => `${1772619300.25 + i} ${ns}e-9 ch1`],
    ['a date and a time', 'date time phase', (ns, i) => `2026-03-04 10:15:${two(i)} ${ns}e-9`],
    ['a date in its own column', 'Date,Time,Phase', (ns, i) => `04.03.2026,10:15:${two(i)},${ns}e-9`],
    ['an American date', '', (ns, i) => `3/4/2026 1:15:${two(i)} PM ${ns} ns`],
    ["the date of C's ctime", '', (ns, i) => `Wed Mar  4 10:15:${two(i)} 2026 ${ns}e-9`],
    ['midnight', '', (ns, i) => `${i < 5 ? `23:59:${55 + i}` : `00:00:${two(i - 5)}`} ${ns}e-9`],
    ['a Modified Julian Date', '', (ns, i) => `${(61103 + i / 86400).toFixed(8)} ${ns}e-9`],
    ['a count and a Unix time in ms', '', (ns, i) => `${i},${1772619300000 + 1000 * i},${ns}e-9`],
    ['a count that runs down', '', (ns, i) => `${99 - i} ${ns}e-9`],
    ['the reading first', '', (ns, i) => `${ns}e-9 ${i}`],
    ['a title that looks like a reading', '10 MHz', (ns) => `${ns}e-9`],
    ['a title that ends as a unit might', '# Cs vs H', (ns) => `${ns}e-9`],
    ['a title with a unit', 'OCXO at 10 MHz', (ns) => `${ns}e-9`],
  ])('is read with %s', (_, head, row) => {
    expect(read(log(head, row))).toMatchObject({ phase: PHASE, said: [] });
  });

  it('is a clock record by its dates, tags and units', () => {
    for (const row of [(ns) => `${ns}e-9 ch1`, (ns) => `${ns} ns`, (ns, i) => `10:15:${two(i)},${ns}e-9`]) {
      expect(read(log('', row)).kind).toBe('clock');
    }
  });

  it('may be one reply to READ?', () => {
    expect(read(PHASE.map((ns) => `${ns < 0 ? '' : '+'}${ns}.00E-009`).join()).phase).toEqual(PHASE);
  });

  it.each([
    ['a note of the unit', log('# Units: ns\nt,x', (ns, i) => `${i},${ns}`), /:1: the readings are taken as ns/],
    ['wraps', log('', (ns) => ((1 + ns / 1e9) % 1).toFixed(12)), /wrap at 1 s; took out 8 wraps/],
    ['a slower pace', log('t,phase', (ns, i) => `${10 * i},${ns}e-9`), /step by 10 s, but --tau0 is 1 s/],
    ['slower dates', log('', (ns, i) => `2026-03-04T10:${two(i)}:00Z ${ns}e-9`), /step by 60 s/],
    ['milliseconds', log('', (ns, i) => `${1000 * i},${ns}e-9`), /step by 1000, which fits --tau0 1 only in ms/],
    ['a long gap', log('', (ns, i) => `10:${i < 8 ? 15 : 45}:${two(i)} ${ns}e-9`), /:9: .* jumps by 1801 and not 1 s/],
  ])('is read with a word about %s', (_, content, message) => {
    expect(read(content)).toMatchObject({ phase: PHASE, said: [expect.stringMatching(message)] });
  });

  it('may have times that are coarser than its pace, or only count the readings', () => {
    expect(
      read(
        log('', (ns, i) => `10:15:${two((i + 1) >> 2)} ${ns}e-9`),
        { tau0: 0.25 },
      ).said,
    ).toEqual([]);
    expect(
      read(
        log('', (ns, i) => `${i} ${ns}e-9`),
        { tau0: 10 },
      ).said,
    ).toEqual([]);
  });

  it('draws a warning with readings that are too large for seconds, and is not unwrapped', () => {
    const { phase, said } = read('0\n1\n0\n1\n1\n0');
    expect([phase[1], said]).toEqual([1e9, [expect.stringMatching(/taken as seconds/)]]);
  });

  describe('of time stamps', () => {
    // After ten days a double holds only 0.1 ns.
    const stamp = (ns, i) => `${864_000 + i}.${500_000_000_000 + 1001 * ns}`;
    const both = log('', (ns, i) => `${stamp(0, i)} chA\n${stamp(ns, i)} chB`);

    it('keeps their picoseconds', () => {
      const { phase, said } = read(both, { column: 'chB' });
      expect(phase).toEqual(PHASE.map((ns) => expect.closeTo(1.001 * (ns - PHASE[0]), 4)));
      expect(said).toEqual([expect.stringMatching(/time stamps 1 s apart/)]);
    });

    it('is refused with two channels or a missed pulse', () => {
      expect(() => read(both)).toThrow(/:2: readings of "chA" and "chB" are mixed; choose one with --column/);
      expect(() => read(both, { column: 'chC' })).toThrow(/no column or channel "chC"/);
      expect(() => read(log('', (ns, i) => stamp(ns, i < 4 ? i : i + 1)))).toThrow(/:5: the time stamps jump by 2 s/);
    });
  });

  it.each([
    ['1e-9\n+9.91000000000000E+037\n1e-9', /:2: a reading is missing: .*9\.91E37/],
    ['phase (ns)\n1\n-9.9E37', /:3: a reading is missing/],
    [log('time,TIE ns', (ns, i) => `10:15:${two(i)},${i ? ns : ''}`), /:2: a value is missing/],
    [log('t,x', (ns, i) => `${i},${i ? ns : 'overload'}`), /:2: "overload" is not a number/],
    [`${log('t,phase', (ns, i) => `${i},${ns}`)}\nTotal,18`, /:14: the last row has no time/],
    ['1\n2\n3 ns', /:3: "3 ns" has a unit/],
    ['1 ns\n2 ns\n3 ns\n4\n5 ns', /:4: "4" lacks the unit/],
    [log('', (ns) => `${ns}e-9 ${-ns}e-9`), /2 columns; choose one with --column/],
  ])('is refused (%#)', (content, message) => {
    expect(() => read(content)).toThrow(message);
  });
});

describe('a TimeLab file', () => {
  const head = (count) =>
    `; made up\nSTR 0x00000000 "Trace" 10 MHz\nDBL 0x00000000 "Sample Interval" 0.1\n\nTIC ${count}`;

  it('gives its phase and its interval', () => {
    const content = log(head(12), (ns) => `  ${ns}.0E-009`);
    expect(read(content, { tau0: 0.1 })).toEqual({ phase: PHASE, said: [], kind: 'clock' });
    expect(read(content).said).toEqual([expect.stringMatching(/step by 0.1 s, but --tau0 is 1 s/)]);
  });

  it('says when it is cut short or has no phase', () => {
    expect(
      read(
        log(head(20), (ns) => `${ns}e-9`),
        { tau0: 0.1 },
      ).said,
    ).toEqual([expect.stringMatching(/12 of 20/)]);
    expect(() => read(head(0))).toThrow(/no phase record/);
  });
});
