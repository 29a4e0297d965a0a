import { expect, it } from 'vitest';
import { Random } from '../../../src/numerics/random.js';
import { rootMeanSquare } from '../../../src/numerics/statistics.js';
import { wrapRange } from '../../../src/signal/plan.js';
import { defaultReplica } from '../../../src/signal/replica.js';
import { RECEIVER, receive, withNoise } from '../../../test/support/air.js';
import { rigRanger } from './rig-ranger.js';

it('finds the delay of a signal under echoes that no search resolves, as well as it says', () => {
  const paths = [
    [100, 0.2, 0],
    [103, 1, 2],
    [109, 0.7, -1],
  ];
  const signal = { transmitter: 3, range: 100, paths: paths.map(([range, gain, phase]) => ({ range, gain, phase })) };
  const clean = receive(RECEIVER, [{ transmitter: 3, paths: paths.map(([range, ...rest]) => [range + 700, ...rest]) }]);
  const [range, random] = [rigRanger(defaultReplica()), new Random('noise')];
  const found = Array.from({ length: 20 }, () =>
    range({ ...RECEIVER, samples: withNoise(clean, 10, random) }, [signal, { transmitter: 4, range: 0 }]),
  );
  expect(found.flat().map(({ transmitter }) => transmitter)).toEqual(Array(20).fill(3));
  const inSigmas = rootMeanSquare(found.map(([{ wrapped, sigma }]) => wrapRange(wrapped - 800) / sigma));
  expect([found[0][0].sigma < 0.15, inSigmas]).toEqual([true, expect.closeTo(1, 0)]);
});
