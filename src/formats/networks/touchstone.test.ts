import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { scratch } from '../../../test/support/scratch.js';
import { cableInBand, readTouchstone } from './touchstone.js';
import { groupDelay } from './two-port.js';

const folder = scratch();
const read = (...lines) => readTouchstone(folder.write('cable.s2p', lines.join('\n')));

const PAIRS = {
  RI: (gain, angle) => [gain * Math.cos(angle), gain * Math.sin(angle)],
  MA: (gain, angle) => [gain, (angle * 180) / Math.PI],
  DB: (gain, angle) => [20 * Math.log10(gain), (angle * 180) / Math.PI],
};

/** A cable from 400 to 500 MHz with 6.02 dB of loss one way and 20 dB the other. */
function cable(delay, { format = 'MA', hertz = 1e9, is12First = false } = {}) {
  return Array.from({ length: 101 }, (_, i) => {
    const frequency = 400e6 + i * 1e6;
    const through = [PAIRS[format](0.5, -2 * Math.PI * frequency * delay), PAIRS[format](0.1, 0)];
    return [frequency / hertz, ...PAIRS[format](0.01, 1), ...(is12First ? through.reverse() : through).flat(), 0, 0];
  });
}

describe('readTouchstone', () => {
  it('gives one cable in any format, unit, word order and version', () => {
    const style = fc.record({
      format: fc.constantFrom('RI', 'MA', 'DB'),
      unit: fc.constantFrom(['Hz', 1], ['KHZ', 1e3], ['mhz', 1e6], ['GHz', 1e9]),
      order: fc.shuffledSubarray([0, 1, 2, 3], { minLength: 4 }),
      is12First: fc.boolean(),
      wrapped: fc.boolean(),
      comma: fc.boolean(),
    });
    fc.assert(
      fc.property(
        fc.integer({ min: 1, max: 400 }),
        style,
        (nanoseconds, { format, unit, order, is12First, wrapped, comma }) => {
          const options = `# ${order.map((i) => [unit[0], 'S', format, 'R 75'][i]).join('  ')} ! note`;
          const rows = cable(nanoseconds * 1e-9, { format, hertz: unit[1], is12First })
            .map((row) => `${row.slice(0, 5).join('\t')}${wrapped ? '\n' : ''} ${row.slice(5).join(' ')}`)
            .map((row) => (comma ? row.replaceAll('.', ',') : row));
          const version2 = [
            '[Number of Ports] 2',
            '[Two-Port Data Order] 12_21',
            '[Reference]',
            '75 75',
            '[Network Data]',
          ];
          const network = is12First
            ? read('[Version] 2.0', options, ...version2, ...rows, '[End]')
            : read(options, ...rows);
          expect([network.points.length, network.impedance]).toEqual([101, 75]);
          expect(groupDelay(network.points) * 1e9).toBeCloseTo(nanoseconds, 6);
          const { delay, loss } = cableInBand(network, 420e6, 460e6);
          expect([delay * 1e9, loss]).toEqual([expect.closeTo(nanoseconds, 6), expect.closeTo(6.0206, 3)]);
        },
      ),
      { numRuns: 60 },
    );
  });

  const point = (frequency) => `${frequency} 0 0 1 0 1 0 0 0`;

  it('sorts a sweep that runs backwards, and says so', () => {
    const warnings = [];
    const path = folder.write('back.s2p', ['#MHz R (75+0j)', point(2), point(1)].join('\n'));
    const network = readTouchstone(path, (text) => warnings.push(text));
    expect(network).toMatchObject({ impedance: 75, points: [{ frequency: 1e6 }, { frequency: 2e6 }] });
    expect(warnings).toEqual([expect.stringMatching(/:3: the frequencies do not rise/)]);
  });

  it('leaves noise parameters out of the sweep', () => {
    expect(read('#', point(1), point(2), '1 0.5 0.2 30 0.4').points.map(({ frequency }) => frequency)).toEqual([
      1e9, 2e9,
    ]);
  });

  it.each([
    [['# MHz Z RI'], /:1: these are Z parameters/],
    [['# MHz S XY'], /:1: unknown word "xy"/],
    [['#', '1 0 0', '2 0 0', '3 0 0'], /:3: 3 values, where a two-port has/],
    [['#', point(1), '2 0 0 1 0'], /:3: 5 values/],

    [['[Version] 2.0', '#', '[Number of Frequencies] 2', '[Network Data]', point(1)], /header announces 2/],
  ])('refuses %j', (lines, message) => {
    expect(() => read(...lines)).toThrow(message);
  });

  it('gives no delay outside the sweep or from steps too coarse for the cable', () => {
    const network = (delay) => read('#', ...cable(delay).map((row) => row.join(' ')));
    expect(() => cableInBand(network(1e-8), 300e6, 460e6)).toThrow(/does not cover 300 to 460 MHz/);
    expect(() => cableInBand(network(7e-7), 420e6, 460e6)).toThrow(/finer steps/);
  });
});
