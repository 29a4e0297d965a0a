import { describe, expect, it } from 'vitest';
import { scratch } from '../../../test/support/scratch.js';
import { detectKind, holdsSamples } from '../detect/detect.js';
import { readRanges } from './ranges.js';
import { readTruth } from './truth.js';

const folder = scratch();
const file = (...lines) => folder.write('table.csv', lines.join('\n'));
const START = Date.UTC(2026, 2, 4, 10, 15) / 1000;

function timesOf(heading, ...cells) {
  const said = [];
  const path = file(`${heading};transmitter;range`, ...cells.map((cell) => `${cell};1;2`));
  return [readRanges(path, (text) => said.push(text)).map(({ time }) => time), said];
}

describe('the time of a row', () => {
  it.each([
    ['time', '2026-03-04T10:15:00.250Z'],
    ['timestamp (UTC)', '2026-03-04 11:45:00,25+01:30'],
    ['datetime', '20260304T101500.25Z'],
    ['time', '04.03.2026 10:15:00,250'],
    ['time', '04-Mar-2026 10:15:00.25'],
    ['time', 'March 4, 2026 10:15:00.25 AM'],
    ['date', '2026/03/04 10:15:00.25'],
    ['date;time', '2026-03-04;10:15:00.25'],
    ['time ms', '1772619300250'],
  ])('is read under %s from %s', (heading, cell) => {
    expect(timesOf(heading, cell)).toEqual([[START + 0.25], []]);
  });

  it('runs on through midnight', () => {
    expect(timesOf('time', '23:59:59.5', '00:00:00.5', '23:59:58')[0]).toEqual([86_398, 86_399.5, 86_400.5]);
  });

  it('has day and month in the order that the file shows, or else with a warning', () => {
    expect(timesOf('time', '04/03/2026 10:15', '14/03/2026 10:15')).toEqual([[START, START + 864_000], []]);
    expect(timesOf('time', '04/03/2026 10:15', '05/03/2026 10:15')).toEqual([[START, START + 86_400], []]);
    expect(timesOf('time', '3/4/2026 10:15')).toEqual([[START], [expect.stringMatching(/month before the day/)]]);
  });

  it.each([
    [['1772619300000'], [START], /as milliseconds since 1970/],
    [['1772619300000000000'], [START], /as nanoseconds since 1970/],
    [['0', '50', '100'], [0, 50, 100], /step by 50 and are taken as seconds/],
  ])('draws a warning where %j has no unit', (cells, times, message) => {
    expect(timesOf('time', ...cells)).toEqual([times, [expect.stringMatching(message)]]);
  });

  it.each(['2026-02-30 10:15:00', '10:15', '10:61:00'])('cannot be %s', (cell) => {
    expect(() => timesOf('time', cell)).toThrow(/:2: time is .*; write seconds/);
  });

  it('may stand between blanks, in a truth as well', () => {
    const path = file('time x (cm) y z', '2026-03-04 10:15:00 150 2 m 3');
    expect(readTruth(path)).toEqual([{ time: START, x: 1.5, y: 2, z: 3 }]);
  });
});

describe('ranges with a column for each transmitter', () => {
  it.each([
    ['range1,range2,range3', '1 2 3', 1],
    ['Range 1 (mm),Range 2 (mm),Range 3 (mm)', '1 2 3', 1000],
    ['dist_1_cm,dist_2_cm,dist_3_cm', '1 2 3', 100],
    ['d0,d1,d2', '0 1 2', 1],
    ['A_range,B_range,C_range', 'A B C', 1],
    ['TM1 mm,TM2 mm,TM3 mm', 'TM1 TM2 TM3', 1000],
    ['7,8,9', '7 8 9', 1],
    ['door,roof,yard', 'door roof yard', 1],
  ])('are read under %s', (headings, ids, scale) => {
    const [a, b, c] = ids.split(' ');
    const path = file(`time,${headings}`, `0,${4 * scale},${5 * scale},${6 * scale}`, `1,,9.91E37,${7 * scale}`);
    const pairs = readRanges(path).map(({ ranges }) =>
      ranges.map(({ transmitter, range }) => `${transmitter}=${range}`),
    );
    expect(pairs).toEqual([[`${a}=4`, `${b}=5`, `${c}=6`], [`${c}=7`]]);
    expect(holdsSamples(path, detectKind(path), {})).toBe(false);
  });

  it('keep their sigma, and leave other columns out', () => {
    const said = [];
    const path = file('time,seq,range1,sigma1,range2,rssi2', '0,9,4,0.1,5,-80');
    expect(readRanges(path, (text) => said.push(text))[0].ranges).toEqual([
      { transmitter: '1', range: 4, sigma: 0.1 },
      { transmitter: '2', range: 5 },
    ]);
    expect(said).toEqual([expect.stringMatching(/not used: "seq", "rssi2"/)]);
  });

  it('are not found in a track, or in a list whose heading is misspelt', () => {
    expect(() => readRanges(file('time,x,y,z', '0,1,2,3'))).toThrow(/no column transmitter, range/);
    expect(() => readRanges(file('time,transmitter,rnage,foo', '0,1,2,3'))).toThrow(/no column range/);
  });
});
