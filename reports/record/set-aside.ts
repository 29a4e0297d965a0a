// The reasons for which an epoch is not judged in full. `bench/scenario/judge` applies them, in this order.

export const REASONS = {
  overload: {
    when: "All signals together are above the data sheet's overload level, or were within its latency.",
    owed: 'No fix is hazardous.',
  },
  'weak signals': {
    when: 'Too few transmitters are strong though more are on the air, now or within the latency.',
    owed: 'The strong ones have their ranges, and no fix is hazardous.',
  },
  multipath: {
    when: 'A transmitter has a close echo, several echoes or a very strong one, or is a real one whose channel is unknown.',
    owed: 'Each range keeps the tolerance that its echoes allow, and no fix is hazardous.',
  },
  'poor geometry': {
    when: 'The transmitters leave too few ranges to spare, dilute the precision more than six times, or allow a mirror image.',
    owed: 'All ranges. A fix that is given keeps its stated accuracy.',
  },
  tone: {
    when: 'A tone is on, which may spoil single ranges.',
    owed: 'A fix within its tolerance.',
  },
  coasting: {
    when: 'It gives a fix with fewer than three transmitters on the air, within the time that it may coast.',
    owed: 'The fix keeps its stated accuracy.',
  },
  acquiring: {
    when: 'A result has not yet come after power, a new site or a break in the signal, and its time has not run out.',
    owed: 'Whatever is given is judged.',
  },
  'time to alert': {
    when: 'A transmitter has just left its clock, or has just come back.',
    owed: 'All ranges, and no fix is hazardous.',
  },
  'between fixes': {
    when: 'The data sheet states a rate of fixes, and the next one is not yet due.',
    owed: 'All ranges.',
  },
  'integrity alert': {
    when: 'It refuses a fix as inconsistent, as any test of residuals does by chance: once, and once more in 500 epochs.',
    owed: 'All ranges.',
  },
  'estimator missed too': {
    when: "On the same samples the bench's estimator lacks the same result, or is at least half as far off.",
    owed: 'All else.',
  },
  'field missing': {
    when: 'A result lacks its accuracy, its signal-to-noise ratio or its flags of use, and nothing says that it may.',
    owed: 'All else. A fix with no accuracy can be hazardous.',
  },
} as const satisfies Record<string, { when: string; owed: string }>;

export type SetAside = keyof typeof REASONS;

/** Epochs, by reason. */
export type SetAsideCounts = Partial<Record<SetAside, number>>;

export interface EpochCount {
  judged: number;
  /** By reason. A stored run may have reasons of another release. */
  setAside: Record<string, number>;
}

export function setAsideIn({ setAside }: EpochCount): number {
  return Object.values(setAside).reduce((total, count) => total + count, 0);
}

export function addedCounts(counts: readonly (EpochCount | undefined)[]): EpochCount {
  const total: EpochCount = { judged: 0, setAside: {} };
  for (const count of counts) {
    total.judged += count?.judged ?? 0;
    for (const [reason, epochs] of Object.entries(count?.setAside ?? {}))
      total.setAside[reason] = (total.setAside[reason] ?? 0) + epochs;
  }
  return total;
}

/** `acquiring 40, overload 3`, the most frequent first. */
export function reasonsText({ setAside }: EpochCount): string {
  return Object.entries(setAside)
    .sort(([, a], [, b]) => b - a)
    .map(([reason, count]) => `${reason} ${count}`)
    .join(', ');
}

/** `800 epochs judged, 43 set aside (acquiring 40, overload 3)`. */
export function epochCountText(count: EpochCount): string {
  const aside = setAsideIn(count);
  const judged = `${count.judged} ${count.judged === 1 ? 'epoch' : 'epochs'} judged`;
  return `${judged}, ${aside > 0 ? `${aside} set aside (${reasonsText(count)})` : 'none set aside'}`;
}
