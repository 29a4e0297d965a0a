import { type Measurement, measured } from '../../../reports/verdicts/measurement.js';
import { mean, sum } from '../../../src/numerics/statistics.js';
import { wrapRange } from '../../../src/signal/plan.js';
import { rangeOf, type TrackEpoch } from '../tracks/track.js';

interface Residual {
  /** The wrapped range less the true one, m. */
  value: number;
  sigma: number;
}

/**
 * Metres by which the signals of the second chain arrive later than they should against those of the first;
 * undefined if no epoch has both. Where a chain's transmitters disagree, the uncertainty grows.
 */
export function skewIn(epochs: readonly TrackEpoch[]): Measurement | undefined {
  const usable = epochs
    .map((epoch) => [0, 1].map((chain) => residualsOf(epoch, chain)))
    .filter((chains) => chains.every((residuals) => residuals.length > 0));
  if (usable.length === 0) return undefined;
  const each = usable.map((chains) => {
    const [first, second] = chains.map(summarise);
    return {
      skew: second.value - first.value,
      noise: first.noise + second.noise,
      scatter: first.scatter + second.scatter,
    };
  });
  const variance = mean(each.map(({ noise, scatter }) => noise / each.length + scatter));
  return measured(meanAround(each.map(({ skew }) => skew)), 'm', 2 * Math.sqrt(variance));
}

function residualsOf(epoch: TrackEpoch, chain: number): Residual[] {
  return epoch.truth.signals.flatMap((signal) => {
    const range = (signal.chain ?? 0) === chain ? rangeOf(epoch, signal.transmitter) : undefined;
    return range ? [{ value: range.wrapped - signal.range, sigma: range.sigma ?? 1 }] : [];
  });
}

/** The weighted mean, and its variance from noise and from whatever more the residuals scatter by. */
function summarise(residuals: readonly Residual[]): { value: number; noise: number; scatter: number } {
  const noise = 1 / sum(residuals.map(({ sigma }) => sigma ** -2));
  const weighted = (part: (value: number) => number): number =>
    noise * sum(residuals.map(({ value, sigma }) => part(value) / sigma ** 2));
  const value = residuals[0].value + weighted((one) => wrapRange(one - residuals[0].value));
  const spread = weighted((one) => wrapRange(one - value) ** 2) / Math.max(residuals.length - 1, 1);
  return { value, noise, scatter: Math.max(0, spread - noise) };
}

/** The mean of ranges that lie close together, though perhaps on both sides of the wrap. */
function meanAround(ranges: readonly number[]): number {
  return wrapRange(ranges[0] + mean(ranges.map((range) => wrapRange(range - ranges[0]))));
}
