import { expect, it } from 'vitest';
import { shareOf } from '../../reports/verdicts/sampling.js';
import { Random } from '../../src/numerics/random.js';
import { atLeast } from './checks.js';
import { Recorder } from './recorder.js';
import { untilDecidedFor } from './sequential.js';

/** One check of "at least 95 %" on epochs that are good as `draw` says. */
async function decide(first: number, draw: (index: number) => boolean) {
  const recorder = new Recorder({ share: atLeast('95 %') }, 'guarded');
  let taken = 0;
  const take = async (times) => {
    const track = {
      label: '',
      lacks: {},
      epochs: Array.from({ length: times * first }, () => ({ good: draw(taken++) })),
    };
    return { firmware: track, bench: track, snapshots: [] };
  };
  await untilDecidedFor(recorder)(take, ({ firmware }) =>
    recorder.record.share(shareOf(firmware.epochs.map(({ good }) => good))),
  );
  return { verdicts: recorder.checks.map(({ verdict }) => verdict), taken };
}

it.each([
  ['all are good', () => true, 'pass', 60],
  ['half are bad', (i) => i % 2 === 0, 'fail', 60],
  ['one early epoch is bad', (i) => i !== 3, 'pass', 240],
  ['exactly the limit is met', (i) => i % 20 !== 3, 'inconclusive', 960],
])('takes what it needs where %s', async (_, draw, verdict, taken) => {
  expect(await decide(60, draw)).toEqual({ verdicts: [verdict], taken });
});

it('passes a firmware that is just on the limit in no more than 5 % of runs, though it looks three times', async () => {
  const random = new Random(1);
  const runs = 400;
  let passes = 0;
  for (let i = 0; i < runs; i++) if ((await decide(40, () => random.uniform() < 0.95)).verdicts[0] === 'pass') passes++;
  // The first look cannot pass on 40 epochs, so the later two have 0.3 % between them; at 5 % each it would be some 7 %.
  expect(passes / runs).toBeLessThan(0.02);
});
