import { expect, it } from 'vitest';
import { localisationOf } from './localisation.js';

const truth = { x: 10, y: 20, z: 4.5 };
const off = (x, y, z) => ({ time: 0, truth, position: { x: 10 + x, y: 20 + y, z: 4.5 + z } });

it('gives the means, covariance and sizes of errors that can be worked by hand', () => {
  const fixes = [off(3, 4, 0), off(-3, -4, 12), off(6, 8, 0), off(0, 0, -2), { time: 0, truth }];
  const { availability, floorDetection, errors } = localisationOf(fixes, { floors: [0, 3, 6] });
  expect([availability, floorDetection]).toEqual([0.8, 0.5]);
  expect([errors.mean, errors.absoluteMean]).toEqual([
    { x: 1.5, y: 2, z: 2.5 },
    { x: 3, y: 4, z: 3.5 },
  ]);
  expect(errors.covariance).toEqual([
    [11.25, 15, -12.75],
    [15, 20, -17],
    [-12.75, -17, 30.75],
  ]);
  expect(errors.horizontal).toMatchObject({ mean: 5, variance: expect.closeTo(12.5), rms: Math.sqrt(37.5), p95: 10 });
  expect([errors.vertical.p95, errors.spherical.p95]).toEqual([12, 13]);
});

const walk = (at, lag) =>
  Array.from({ length: 400 }, (_, i) => {
    const [time, late] = [i / 20, at(i / 20 - lag)];
    return { time, truth: at(time), position: { ...late, x: late.x + 2 } };
  });

it('tells a lag from a fixed offset, but only on a walk that turns', () => {
  const circle = (time) => ({ x: 5 * Math.cos(time / 3), y: 5 * Math.sin(time / 3), z: 0 });
  expect(localisationOf(walk(circle, 0.3)).latency.value).toBeCloseTo(0.3, 2);
  expect(localisationOf(walk((time) => ({ x: time, y: 0, z: 0 }), 0.3)).latency).toBeUndefined();
});

it('has no errors without a fix, and no floor detection with one floor', () => {
  expect(localisationOf([{ time: 0, truth }])).toEqual({ epochs: 1, availability: 0 });
  expect(localisationOf([off(0, 0, 0)], { floors: [0] }).floorDetection).toBeUndefined();
});
