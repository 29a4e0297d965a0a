export function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

/** NaN for no values, like every statistic here. */
export function mean(values: readonly number[]): number {
  return sum(values) / values.length;
}

export function rootMeanSquare(values: readonly number[]): number {
  return Math.sqrt(mean(values.map((value) => value * value)));
}

/** Sample standard deviation (divisor n − 1). */
export function standardDeviation(values: readonly number[]): number {
  if (values.length < 2) return Number.NaN;
  const centre = mean(values);
  return Math.sqrt(sum(values.map((value) => (value - centre) ** 2)) / (values.length - 1));
}

/** The order statistic at ⌊share·n⌋. It does not interpolate, so a miss may be entered as Infinity. */
export function quantile(values: readonly number[], share: number): number {
  const sorted = new Float64Array(values).sort();
  return sorted[Math.min(Math.floor(share * sorted.length), sorted.length - 1)] ?? Number.NaN;
}

export function median(values: readonly number[]): number {
  const sorted = new Float64Array(values).sort();
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export interface LineFit {
  slope: number;
  intercept: number;
  /** Standard error of the slope, for independent residuals. */
  slopeSigma: number;
}

/** Least-squares straight line. */
export function fitLine(x: readonly number[], y: readonly number[]): LineFit {
  const meanX = mean(x);
  const meanY = mean(y);
  const spread = sum(x.map((value) => (value - meanX) ** 2));
  const slope = sum(x.map((value, i) => (value - meanX) * (y[i] - meanY))) / spread;
  const intercept = meanY - slope * meanX;
  const squares = sum(x.map((value, i) => (y[i] - intercept - slope * value) ** 2));
  return { slope, intercept, slopeSigma: Math.sqrt(squares / (x.length - 2) / spread) };
}

/** Removes the jumps from a series that wraps with the given period and moves less than half of it per step. */
export function unwrap(values: readonly number[], period: number): number[] {
  let previous = values[0];
  return values.map((value) => {
    previous = value + period * Math.round((previous - value) / period);
    return previous;
  });
}
