// A fix follows from the ranges that are said to have entered it.
import { distance, type Point } from '../../../src/geodesy/types.js';
import { mean, rootMeanSquare } from '../../../src/numerics/statistics.js';
import { wrapRange } from '../../../src/signal/plan.js';
import { mastsOf } from '../judge/geometry.js';
import type { Ruling } from '../judge/ruling.js';
import { fixMissText } from '../measures/evidence.js';
import { nearestOnTrail } from '../measures/motion.js';
import { carrierSet } from '../tracks/scene.js';
import { rangeOf } from '../tracks/track.js';
import { type History, lackingField, noOccasion, tally, type Watched, withoutField } from './tally.js';

/** m, rms, by which a fix may explain its own ranges worse than the true position does. */
export const MISFIT = 0.5;

export function fixAgainstRanges(history: History, tolerance = MISFIT): Watched {
  const fixes = history.epochs.filter(({ fixJudged, fixOwed }) => fixJudged && fixOwed);
  const count = tally(fixes, (epoch) => {
    const { fix: { position: fix } = {}, truth } = epoch.firmware;
    const place = fix && nearestOnTrail(truth, fix);
    if (!fix || !place) return undefined;
    const chains = usedByChain(epoch);
    const [own, best] = [{ x: fix.x, y: fix.y, z: place.z }, place].map((point) => misfit(chains, point));
    if (Number.isNaN(own)) return undefined;
    if (own <= Math.hypot(best, tolerance + (truth.uncertainty ?? 0))) return 'met';
    // A fix that is late fits its ranges badly, and a small error then adds to that instead of to its square.
    if (truth.motion && distance({ ...fix, z: place.z }, place) <= tolerance + (truth.uncertainty ?? 0)) return 'met';
    return {
      miss: `its own ranges miss its fix by ${own.toFixed(2)} m rms, and the true place by ${best.toFixed(2)} m; ${fixMissText(epoch.firmware)}`,
    };
  });
  if (!count) return withoutField(history, 'used') ?? noOccasion('no fix was owed');
  const lacking = history.omitted.includes('used') ? [] : fixes.filter(({ missing }) => missing.includes('used'));
  return lackingField(count, count.count ?? 0, lacking.length);
}

interface Used {
  mast: Point;
  wrapped: number;
}

/** Without the transmitters that are off their clock, which a receiver may give a clock term of their own. */
function usedByChain({ firmware, setup, demand }: Ruling): Used[][] {
  const chains = new Map<string, Used[]>();
  for (const mast of setup ? mastsOf(setup.site, demand.onAir) : []) {
    const range = rangeOf(firmware, carrierSet(mast));
    if (!range || range.used === false || demand.offClock.includes(range.transmitter)) continue;
    if (!chains.has(mast.chain)) chains.set(mast.chain, []);
    chains.get(mast.chain)?.push({ mast, wrapped: range.wrapped });
  }
  return [...chains.values()];
}

/** The rms of the ranges less their distances, with each chain's clock taken out; NaN if there are none. */
function misfit(chains: readonly Used[][], point: Point): number {
  const residuals: number[] = [];
  for (const chain of chains) {
    const excesses = chain.map(({ mast, wrapped }) => wrapped - distance(mast, point));
    const relative = excesses.map((excess) => wrapRange(excess - excesses[0]));
    const clock = mean(relative);
    for (const excess of relative) residuals.push(excess - clock);
  }
  return rootMeanSquare(residuals);
}
