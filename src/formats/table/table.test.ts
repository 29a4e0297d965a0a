import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { scratch } from '../../../test/support/scratch.js';
import { readRanges } from '../tracks/ranges.js';
import { csvLine } from './csv-writer.js';
import { recordsOf } from './records.js';

const folder = scratch();
const read = (content, warnings = []) => readRanges(folder.write('r.csv', content), (text) => warnings.push(text));
const rangesOf = (content) => read(content).flatMap(({ ranges }) => ranges.map(({ range }) => range));

const ENCODERS = {
  utf8: (text) => Buffer.from(text),
  utf8Mark: (text) => Buffer.from(`\uFEFF${text}`),
  utf16: (text) => Buffer.from(`\uFEFF${text}`, 'utf16le'),
  utf16Bare: (text) => Buffer.from(text, 'utf16le'),
  utf16Big: (text) => Buffer.from(`\uFEFF${text}`, 'utf16le').swap16(),
  windows: (text) => Buffer.from(text, 'latin1'),
};

const style = fc.record({
  encoding: fc.constantFrom(...Object.keys(ENCODERS)),
  end: fc.constantFrom('\n', '\r\n', '\r'),
  delimiter: fc.constantFrom(',', ';', '\t', ', ', '|'),
  decimalComma: fc.boolean(),
  quoted: fc.boolean(),
  upper: fc.boolean(),
  order: fc.shuffledSubarray([0, 1, 2], { minLength: 3 }),
  title: fc.constantFrom([], ['Messung Süd; time, range'], ['# exported', ''], ['sep=;'], ['A 19" rack']),
  unit: fc.constantFrom(['range', 1], ['Range (m)', 1], ['range [mm]', 1000], ['range_cm', 100], ['range in mm', 1000]),
  emptyRows: fc.boolean(),
});

const epochs = fc
  .array(fc.array(fc.integer({ min: -767_000, max: 767_000 }), { minLength: 1, maxLength: 8 }), { minLength: 1 })
  .map((lists) =>
    lists.map((list, i) => ({
      time: i / 20,
      ranges: list.map((millimetres, j) => ({ transmitter: `TM${j + 1}`, range: millimetres / 1000 })),
    })),
  );

function save(data, { encoding, end, delimiter, decimalComma, quoted, upper, order, title, unit, emptyRows }) {
  const number = (value) => (decimalComma && (quoted || delimiter[0] !== ',') ? value.replace('.', ',') : value);
  const header = ['time', 'transmitter', unit[0]].map((name) => (upper ? name.toUpperCase() : name));
  const rows = data.flatMap(({ time, ranges }) =>
    ranges.map(({ transmitter, range }) => [
      number(time.toFixed(2)),
      transmitter,
      number((range * unit[1]).toFixed(3)),
    ]),
  );
  const lines = [header, ...rows].map((row) => order.map((i) => (quoted ? `"${row[i]}"` : row[i])).join(delimiter));
  const body = emptyRows ? lines.flatMap((line) => [line, delimiter.repeat(2), '']) : lines;
  return ENCODERS[encoding]([...title, ...body].join(end));
}

describe('the table reader', () => {
  it('gives the clean result however the file was saved', () => {
    fc.assert(
      fc.property(epochs, style, (data, how) => {
        expect(read(save(data, how))).toEqual(data);
      }),
      { numRuns: 300 },
    );
  });

  it('reads back any cells that csvLine wrote', () => {
    const cell = fc.stringMatching(/^[a-z][a-z,;"' \n\t]{0,8}[a-z"]$/).filter((text) => !/, +"/.test(text));
    fc.assert(
      fc.property(fc.array(fc.array(cell, { minLength: 1 })), (rows) => {
        const text = rows.map(csvLine).join('\n');
        expect([...recordsOf(text, 'f', ',')].map(({ cells }) => cells)).toEqual(rows);
      }),
    );
  });

  it.each([
    ['a row of units', 'time,transmitter,range\nms,-,km\n50,1,1.5', 1500],
    ['a unit that runs into the name', 'time,transmitter,rangemm\n0,1,3980', 3.98],
    ['a unit in full-width brackets', 'time,transmitter,range（cm）\n0,1,398', 3.98],
    ['a unit between blanks', 'time transmitter range mm\n0 1 3980', 3.98],
    ['a unit in the cell', 'time,transmitter,range\n0,1,398 cm', 3.98],
    ['grouped thousands', 'time;transmitter;range\n0;1;1.203,98', 1203.98],
    ['a typographic minus', 'time,transmitter,range\n0,1,−3.5', -3.5],
    ['blanks under a NumPy header', '# time transmitter range\n0  1   3.5', 3.5],
    ['a repeated header', 'time,transmitter,range\ntime,transmitter,range\n0,1,2', 2],
    ['a comment that lists the columns', '# time,transmitter,range\nrange,time,transmitter\n7,0,1', 7],
  ])('takes %s', (_, content, range) => {
    expect(rangesOf(content)).toEqual([range]);
  });

  it.each([
    ['time,transmitter,range\n0,1,3,98', /r\.csv:2: 4 cells under a header of 3; decimal commas/],
    ['time;transmitter;range\n0,05;1;1.203', /:2: "1.203" could mean 1.203 or 1203, as line 2 has "0,05"/],
    ['time,transmitter,range\n0,1,"1,203"', /:2: "1,203" could mean 1.203 or 1203/],
    ['time,transmitter,range\n#DIV/0!,1,2', /:2: time is "#DIV\/0!"/],
    ['time,transmitter,range\n0,1,0x10', /:2: range is "0x10"/],
    ['time,transmitter,range\n0,1,1e999', /:2: range is "1e999"/],
    ['time,transmitter,range (ns)\n0,1,2', /:1: range cannot be in "ns"; use m, mm/],
    ['Title\ntime,transmiter,range\n0,1,2', /:2: no column transmitter in "time,transmiter,range"/],
    ['time,transmitter,range,Range\n0,1,2,3', /:1: two columns/],
    ['time,transmitter,range\n0,"a\nb",2\n\n1,"1,2\n2,1,2', /:5: a quote is not closed/],
    ['time,transmitter,range\n', /:1: no rows of ranges/],
    ['0,1,2\n', /no header/],
    ['', /the file is empty/],
    ['PK\x03\x04', /workbook or zip archive is damaged/],
  ])('refuses %j', (content, message) => {
    expect(() => read(content)).toThrow(message);
  });

  it('says which columns it did not use', () => {
    const warnings = [];
    read('time,transmitter,range,sigam\n0,1,2,0.1', warnings);
    expect(warnings).toEqual([expect.stringMatching(/:1: columns not used: "sigam"/)]);
  });

  it('reads Windows-1252, also mixed with UTF-8', () => {
    const bytes = Buffer.concat([
      Buffer.from('time,id,range\n0,Süd,1\n0,'),
      Buffer.from([0x80, 0xfc]),
      Buffer.from(',2'),
    ]);
    expect(read(bytes)[0].ranges.map(({ transmitter }) => transmitter)).toEqual(['Süd', '€ü']);
  });
});

describe('csvLine', () => {
  it('keeps formulas text and numbers numbers', () => {
    expect(csvLine(['=1+1', '@a', '-x', -1.5, '-2e3', 'a;=b', undefined, Number.NaN])).toBe(
      `'=1+1,'@a,'-x,-1.5,-2e3,"a;=b",,`,
    );
  });
});
