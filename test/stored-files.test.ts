// Rig, site and calibration files of each format stay readable for good. They come with that format's sample run.
import { expect, it } from 'vitest';
import { loadRig } from '../bench/loading/rig.js';

it('opens the files of format 1', async () => {
  const { stated, description, site } = await loadRig('test/fixtures/run-v1/rig/rig.yaml');
  expect(stated.patch.drums.map(({ electricalLength }) => electricalLength)).toEqual(Array(6).fill(50 / 0.86));
  expect(description.patch.drums[5]).toMatchObject({
    electricalLength: expect.closeTo(58.14, 1),
    uncertainty: expect.closeTo(0.01, 2),
  });
  expect([site.transmitters.length, site.points.length, site.floors.length]).toEqual([8, 10, 3]);
});
