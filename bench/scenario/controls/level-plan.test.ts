import fc from 'fast-check';
import { expect, it } from 'vitest';
import { planLevels } from './level-plan.js';

const facts = {
  chains: [{ generator: 'a' }, { generator: 'b' }],
  generatorLevels: Array(2).fill({ min: -130, max: 15 }),
  attenuation: { max: 62.5, step: 0.25 },
  receiver: { maxInput: -10 },
};
const level = fc.double({ min: -110, max: -20, noNaN: true });

it('gives each chain its level at the receiver, within what the attenuator can do', () => {
  fc.assert(
    fc.property(level, level, (first, second) => {
      const { attenuation, levels } = planLevels(
        [
          { chain: 0, level: first, loss: 20 },
          { chain: 1, level: second, loss: 33 },
        ],
        facts,
      );
      expect([levels[0] - 20 - attenuation, levels[1] - 33 - attenuation]).toEqual([
        expect.closeTo(first),
        expect.closeTo(second),
      ]);
      expect(attenuation >= 0 && attenuation <= 62.5 && attenuation % 0.25 === 0).toBe(true);
    }),
  );
});

it('refuses two levels that exceed the maximum only together', () => {
  const wanted = [0, 1].map((chain) => ({ chain, level: -12, loss: 20 }));
  expect(planLevels(wanted.slice(1), facts).levels).toEqual([8]);
  expect(() => planLevels(wanted, facts)).toThrow('refused: -8.99 dBm would reach the receiver');
});

it('names a generator that cannot give its level', () => {
  expect(() => planLevels([{ chain: 1, level: -20, loss: 40 }], facts)).toThrow('b would need 20 dBm');
});
