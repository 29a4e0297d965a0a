// What is not held against a firmware, because the bench's estimator breaks it too, or would with a little more noise.
import { conformity } from '../../reports/verdicts/decision.js';
import type { Measurement } from '../../reports/verdicts/measurement.js';
import { Random } from '../../src/numerics/random.js';
import { wrapRange } from '../../src/signal/plan.js';
import type { Check } from '../scenario/checks.js';
import { type MonitorName, monitors, watchedValue } from '../scenario/monitors/monitors.js';
import type { History, WatchedEpoch } from '../scenario/monitors/watched.js';
import { epochSolver } from '../scenario/tracks/estimator.js';
import type { Track, TrackEpoch } from '../scenario/tracks/track.js';
import { COMPARISONS, type Comparison, checkOf, comparisons, measurementOf } from './comparisons.js';

/** The m of noise that a sound receiver may have on each range beyond the bench's, and how often it is drawn. */
export const MARGIN = { noise: 0.15, draws: 4 };

const breaks = (value: Measurement | undefined, { limit }: Check): boolean =>
  value !== undefined && conformity(value, limit, 'guarded') === 'outside';

const misses = (comparison: Comparison, track: Track): boolean =>
  breaks(measurementOf(comparison, track), checkOf(comparison, track.epochs.length));

function monitorsBroken({ facts, epochs }: History, standIn: readonly TrackEpoch[]): string[] {
  const swapped = { facts, epochs: epochs.map((epoch, i) => ({ ...epoch, firmware: standIn[i] })) };
  const checks = monitors();
  // The bench has no time tags of its own.
  return (Object.keys(checks) as MonitorName[]).filter(
    (name) => name !== 'timeTags' && breaks(watchedValue(name, swapped), checks[name]),
  );
}

/** What the bench's estimator broke. `judged` is its track of the last capture, in which a fix may be `due`. */
export function ownMisses(history: History, judged: Track, due: boolean): string[] {
  if (judged.lacks.ranges) return [];
  const { epochs } = history;
  const broken = monitorsBroken(
    history,
    epochs.map(({ bench }) => bench),
  );
  const { length } = judged.epochs;
  if (!due || !epochs.slice(-length).every(({ clean }) => clean)) return broken;
  const misled = misses(COMPARISONS.misleadingFixes, judged);
  // Refusing is right where no height is given under masts of one height, or no start among several that fit.
  const answers = ['ok', 'mirror', 'height-unobservable', ...(epochs.at(-1)?.setup?.start ? [] : ['ambiguous'])];
  const unfixed = judged.epochs.filter(({ fix }) => !answers.includes(fix?.status ?? '')).length > length / 2;
  return [...broken, ...(misled ? ['misleadingFixes'] : []), ...(unfixed ? ['availability'] : [])];
}

/**
 * What it breaks on the same ranges with the margin of noise added. Where the ranges barely decide the fix, its wraps or
 * its side of the masts, the bench may do well and a sound receiver still refuse.
 */
export function marginalMisses(history: History, judged: Track): string[] {
  if (judged.lacks.ranges) return [];
  const isJudged = new Set(judged.epochs);
  const broken = Array.from({ length: MARGIN.draws }, (_, draw) => {
    const standIn = noisier(history.epochs, new Random('margin', draw));
    const track = { ...judged, epochs: standIn.filter((_, i) => isJudged.has(history.epochs[i].bench)) };
    const missed = comparisons.filter(([, one]) => misses(one, track));
    return [...monitorsBroken(history, standIn), ...missed.map(([name]) => name)];
  });
  return [...new Set(broken.flat())];
}

/** The bench's epochs solved again, by an estimator that is told of the added noise. */
function noisier(epochs: readonly WatchedEpoch[], random: Random): TrackEpoch[] {
  let solve: ReturnType<typeof epochSolver> | undefined;
  return epochs.map(({ bench, setup }, i) => {
    if (setup !== epochs[i - 1]?.setup) solve = setup && epochSolver(setup);
    const ranges = bench.ranges.map((range) => ({
      ...range,
      wrapped: wrapRange(random.normal(range.wrapped, MARGIN.noise)),
      sigma: Math.hypot(range.sigma ?? 0, MARGIN.noise),
    }));
    return { ...bench, ...solve?.({ ...bench, ranges }) };
  });
}
