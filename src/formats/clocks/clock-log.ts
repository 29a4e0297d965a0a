/** How far apart a file says that its readings are. */
export interface Pace {
  step: number;
  /** False where the file names no unit, and the step is in that of its time column. */
  isSeconds: boolean;
  /** Whether that column may well count the readings, or count days as a Modified Julian Date does. */
  mayBe?: 'count' | 'days';
}

/** A counter's readings, and what their file says about them. */
export interface ClockLog {
  path: string;
  /** In s, Hz or as fractions, if the file names their unit. */
  values: Float64Array;
  /** The line of each. */
  lines: Float64Array;
  /** The digits after the point of each, where the readings rise as time stamps do: a double loses their picoseconds. */
  fractions?: Float64Array;
  /** What the unit of the readings measures, if the file names one. */
  quantity?: 'time' | 'frequency';
  pace?: Pace;
}
