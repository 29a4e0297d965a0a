// Fixes a second on one thread, from a fresh solver, so that its first search and its learning are included.
import { Random } from '../src/numerics/random.js';
import type { Site } from '../src/positioning/site.js';
import { createSolver, type SolverOptions } from '../src/positioning/solver.js';
import type { RangeEpoch } from '../src/positioning/types.js';
import { HEIGHT, longBaselineSite, ringSite, simulate, wandering } from '../test/support/tracks.js';

import { printAccuracy } from './positioning-accuracy.js';
import { printMeasured } from './positioning-measured.js';

const EPOCHS = 50_000;
const SEARCHES = 30;

/** Of processor time, so that other work on the machine matters less. */
function secondsFor(work: () => void): number {
  const before = process.cpuUsage();
  work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1e6;
}

function fixesPerSecond(site: Site, epochs: readonly RangeEpoch[], options: SolverOptions): number {
  const solver = createSolver(site, { height: HEIGHT, ...options });
  let fixes = 0;
  const seconds = secondsFor(() => {
    for (const epoch of epochs) if (solver.solve(epoch).position) fixes++;
  });
  return fixes / seconds;
}

export async function run(): Promise<void> {
  const random = new Random('perf');
  const cases = [
    { label: 'clean, one chain', site: ringSite() },
    { label: 'clean, two tracked chains', site: ringSite(undefined, 'AAAABBBB') },
    { label: 'clean, steady receiver clock', site: ringSite(), clock: (time: number) => 90 * time },
    {
      label: 'blocked paths, one chain',
      site: ringSite(),
      error: () => (random.uniform() < 0.4 ? random.exponential(1) : 0),
    },
  ];
  for (const { label, site, error, clock } of cases) {
    const epochs = simulate({ site, path: wandering(random), count: EPOCHS, error, clock });
    const adaptive = fixesPerSecond(site, epochs, {});
    const plain = fixesPerSecond(site, epochs, { profile: 'classic', ambiguity: 'rounding' });
    const ratio = (adaptive / plain).toFixed(2);
    console.log(`8 transmitters, ${label}: ${adaptive.toFixed(0)} fixes/s, ${ratio} times plain least squares`);
  }
  const seconds = secondsFor(() => {
    for (let i = 0; i < SEARCHES; i++) {
      const site = longBaselineSite(random);
      createSolver(site, { height: HEIGHT }).solve(simulate({ site, path: wandering(random), count: 1 })[0]);
    }
  });
  console.log(
    `first fix without a start, transmitters up to 4.8 km away: ${((1000 * seconds) / SEARCHES).toFixed(0)} ms`,
  );
  printAccuracy();
  await printMeasured();
}
