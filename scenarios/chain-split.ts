import {
  atMost,
  delayed,
  fixError,
  fixesWithin,
  fixScatter,
  inChains,
  join,
  type Layer,
  type Observed,
  scenario,
  siteLayers,
  solveAgain,
  type Track,
} from 'ilt-bench';
import { ALL, groupsOf, HALVES, NOMINAL_RING, near, onOneClock, placeFor } from './shared/layouts.js';
import { requirements, WATCHED, watched } from './shared/requirements.js';

const GRID = [-25, 0, 25].flatMap((y) => [-25, 0, 25].map((x) => ({ x, y })));
const SPLITS = [
  [ALL],
  HALVES,
  [
    [1, 3, 5, 7],
    [2, 4, 6, 8],
  ],
  [
    [1, 2, 3],
    [4, 5, 6],
    [7, 8],
  ],
  [
    [1, 2],
    [3, 4],
    [5, 6],
    [7, 8],
  ],
  [
    [1, 5],
    [2, 6],
    [3, 7],
    [4, 8],
  ],
];
const MAGNIFICATION = 200;

export default scenario({
  name: 'chain-split',
  purpose: 'The fix holds when the transmitters are split into chains whose clocks differ; only the ellipses grow.',
  method:
    'The receiver visits a grid inside a ring of 60 m, once for each split into one to four chains. One generator plays them all, with the first chain late by `offset`. The ellipses are those of the bench estimator with clocks estimated afresh in each epoch, as published. A receiver that cannot be told a site is tried on its own, with its own chains.',
  requirements: requirements('POS-1', ...WATCHED),
  needs: ['transmitters', 'receiver'],
  params: { offset: 50, epochs: 7 },
  paramRanges: { epochs: { min: 1, whole: true } },
  checks: {
    fixError: atMost('0.5 m', {
      requirement: 'POS-1',
      description: 'Horizontal error, 95th percentile',
      published: 'split solutions hold',
    }),
    benchFixError: atMost('0.5 m', { subject: 'rig', description: "The same from the receiver's samples" }),
    ...watched,
  },

  async run({ rig, params, record, report, untilDecided }) {
    const ellipses: Layer[] = [];
    const rows: (string | number)[][] = [];
    const { site, point } = placeFor(rig.receiver, NOMINAL_RING, { x: 0, y: 0, z: 1.5 });
    const isOwn = site === rig.receiver.ownSite;
    const grid = GRID.map(({ x, y }) => ({ x: point.x + x, y: point.y + y, z: point.z }));
    for (const split of isOwn ? [groupsOf(site)] : SPLITS) {
      const label = split.map((chain) => chain.join('')).join(' | ');
      const setup = near(isOwn ? site : inChains(site, split), grid[0]);
      const visitGrid = async (times: number): Promise<Observed> => {
        const captures: Observed[] = [];
        await rig.receiver.configure(setup);
        for (const point of grid) {
          await rig.transmitters.emit(delayed(onOneClock({ site, point }), split[0], params.offset));
          captures.push(await rig.receiver.capture(times * params.epochs));
        }
        return join(captures);
      };
      const { firmware, bench } = await untilDecided(visitGrid, ({ firmware, bench }) => {
        record.fixError(fixError(firmware), label);
        record.benchFixError(fixError(bench), label);
      });
      report.value(`scatter (${label})`, fixScatter(firmware), {
        description: 'Firmware, rms horizontal error',
        better: 'lower',
      });

      const perEpoch = solveAgain(bench, setup, { clocks: 'per-epoch' });
      ellipses.push(ellipsesOf(perEpoch, label, params.epochs));
      rows.push([label, fixScatter(perEpoch).value, fixScatter(bench).value, fixScatter(firmware).value]);
      if (split !== HALVES) continue;
      const asOne = solveAgain(bench, near(site, grid[0]), { profile: 'classic' });
      const description = `Published estimator with one clock, TM1 to TM4 late by ${params.offset} m: fixes within 5 m`;
      report.value('oneChainFixes', fixesWithin(asOne, 5), { description, published: 'the one-chain solution breaks' });
    }

    report.plot({
      title: 'Error ellipses for each split',
      caption: `95 % ellipses, ${MAGNIFICATION} times their size. Chains of neighbours cost the most.`,
      x: { label: 'East (m)' },
      y: { label: 'North (m)' },
      equalScale: true,
      layers: [...ellipses, ...siteLayers(site)],
    });
    report.table({
      title: 'Horizontal error, rms (m)',
      columns: ['Chains', 'Bench, clocks per epoch', 'Bench, tracked', 'Firmware'],
      rows,
    });
  },
});

/** The last ellipse at each point of the grid. */
function ellipsesOf({ epochs }: Track, label: string, perPoint: number): Layer {
  const items = GRID.flatMap((_, i) => {
    const {
      truth: { position },
      fix: { ellipse } = {},
    } = epochs[(i + 1) * perPoint - 1];
    if (!position || !ellipse) return [];
    return [
      {
        x: position.x,
        y: position.y,
        major: MAGNIFICATION * ellipse.major,
        minor: MAGNIFICATION * ellipse.minor,
        angle: ellipse.angle,
      },
    ];
  });
  return { kind: 'ellipses', label, items };
}
