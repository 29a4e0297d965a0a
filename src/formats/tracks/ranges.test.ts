import { describe, expect, it } from 'vitest';
import { scratch } from '../../../test/support/scratch.js';
import { readReplica } from '../capture/replica.js';
import { readRanges } from './ranges.js';
import { readTruth } from './truth.js';

const folder = scratch();
const file = (...lines) => folder.write('table.csv', lines.join('\n'));

describe('readRanges', () => {
  it('gathers rows of one time wherever they stand, and reports those without a range', () => {
    const warnings = [];
    const path = file('time,transmitter,range,sigma,snr', '1,A,5,0.1,20', '0.5,A,4,,', '1,2.0,6,0,', '2,A,NaN');
    expect(readRanges(path, (text) => warnings.push(text))).toEqual([
      { time: 0.5, ranges: [{ transmitter: 'A', range: 4 }] },
      {
        time: 1,
        ranges: [
          { transmitter: 'A', range: 5, sigma: 0.1, snr: 20 },
          { transmitter: '2', range: 6 },
        ],
      },
      { time: 2, ranges: [] },
    ]);
    expect(warnings).toEqual([expect.stringMatching(/:5: left out 1 line without a range/)]);
  });

  it('converts the barometer columns', () => {
    const path = file('time,id,range,Pressure (hPa),Reference pressure (hPa),Temperature (°C)', '0,1,2,950.5,951,20');
    expect(readRanges(path)[0].pressures).toEqual({ receiver: 95050, reference: 95100, temperature: 293.15 });
  });

  it('refuses hectopascals that pass for pascals, and two ranges of one transmitter', () => {
    expect(() => readRanges(file('time,id,range,pressure,reference_pressure', '0,1,2,950,951'))).toThrow(/:2: .*hPa/);
    expect(() => readRanges(file('time,id,range', '0,1,2', '0,1,3'))).toThrow(/:3: a second range/);
  });
});

describe('readTruth', () => {
  it('reads what solve prints, without the epochs that have no fix', () => {
    const warnings = [];
    const path = file('time,x,y,z,status', '0.1,4,5,6,ok', '0.05,,,,mirror', '0,1,2,3,ok');
    expect(readTruth(path, (text) => warnings.push(text))).toEqual([
      { time: 0, x: 1, y: 2, z: 3 },
      { time: 0.1, x: 4, y: 5, z: 6 },
    ]);
    expect(warnings).toEqual([expect.stringMatching(/:3: left out 1 line without a position/)]);
  });

  it('refuses part of a position', () => {
    expect(() => readTruth(file('time,x,y,z', '0,1,,3'))).toThrow(/:2: y has no value/);
  });
});

describe('readReplica', () => {
  const rows = Array.from({ length: 200 }, (_, k) => `TM3,${k + 1},${k}`);

  it('converts degrees and leaves other transmitters out', () => {
    const replica = readReplica(file('transmitter,carrier,phase (deg)', ...rows));
    expect(replica.map(Boolean)).toEqual([false, false, true, false, false, false, false, false]);
    expect(replica[2][180]).toBeCloseTo(Math.PI, 12);
  });

  it.each([
    [['transmitter,carrier,phase', ...rows], /looks like degrees/],
    [['transmitter,carrier,phase_deg', ...rows.slice(1)], /transmitter 3 lacks 1 carrier, the first being 1/],
    [['transmitter,carrier,phase', '1,0,0'], /:2: carrier is 0/],
    [['transmitter,carrier,phase', '9,1,0'], /:2: transmitter is "9"/],
    [['transmitter,carrier,phase', '1,1,0', '1,1,1'], /:3: a second phase/],
  ])('refuses a faulty replica (%#)', (lines, message) => {
    expect(() => readReplica(file(...lines))).toThrow(message);
  });
});
