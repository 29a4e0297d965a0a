// How sure a bound is. Each look at a growing sample is another chance to be wrong, so the looks share the 5 %.

export interface Confidence {
  /** The chance that one bound lies on the wrong side of the true value. Limits are one-sided, so each bound has its own. */
  risk: number;
  /** The normal quantile for means and slopes, where it is stricter than that of the usual two-sided 95 %. */
  quantile?: number;
}

export interface Look extends Confidence {
  /** The whole sample, in multiples of the first look's. */
  size: number;
}

/** The risks add up to 5 %. The first gets nearly all, so 60 good epochs still prove 95 % at once. */
export const LOOKS: readonly Look[] = [
  { size: 1, risk: 0.047 },
  { size: 4, risk: 0.0015, quantile: 2.968 },
  { size: 16, risk: 0.0015, quantile: 2.968 },
];

let current: Confidence = { risk: 0.05 };

export function confidence(): Confidence {
  return current;
}

/** All statistics that `compute` takes get these bounds. It must not wait for anything. */
export function withConfidence<T>(chosen: Confidence, compute: () => T): T {
  const before = current;
  current = chosen;
  try {
    return compute();
  } finally {
    current = before;
  }
}
