// Engineering units: 24 ps, not 2.4e-11 s.

export interface Scale {
  /** A value in SI, times ten to this power, is in `unit`. */
  power: number;
  unit: string;
}

/** For each unit, the scales by the size from which each is used. */
const SCALES: Record<string, [from: number, power: number, unit: string][]> = {
  s: [
    [0, 12, 'ps'],
    [1e-9, 9, 'ns'],
    [1e-6, 6, 'µs'],
    [1e-3, 3, 'ms'],
    [1, 0, 's'],
  ],
  m: [
    [0, 3, 'mm'],
    [0.1, 0, 'm'],
  ],
  'm/s': [
    [0, 3, 'mm/s'],
    [0.1, 0, 'm/s'],
  ],
  Hz: [
    [0, 3, 'mHz'],
    [1, 0, 'Hz'],
    [1e3, -3, 'kHz'],
    [1e6, -6, 'MHz'],
    [1e9, -9, 'GHz'],
  ],
  ...Object.fromEntries(
    ['V', 'A', 'rad'].map((unit) => [
      unit,
      [
        [0, 6, `µ${unit}`],
        [1e-3, 3, `m${unit}`],
        [1, 0, unit],
      ],
    ]),
  ),
  // Small pure numbers are fractional frequencies.
  '': [
    [0, 9, 'ppb'],
    [1e-6, 6, 'ppm'],
    [1e-3, 0, ''],
  ],
};

/** The scale that suits the largest of these values. */
export function scaleFor(unit: string, ...values: number[]): Scale {
  const size = Math.max(0, ...values.filter(Number.isFinite).map(Math.abs));
  const scales = size > 0 && Object.hasOwn(SCALES, unit) ? SCALES[unit] : [];
  const [, power = 0, scaled = unit] = scales.findLast(([from]) => size >= from) ?? [];
  return { power, unit: scaled };
}

export function inScale(value: number, { power }: Scale): number {
  return power < 0 ? value / 10 ** -power : value * 10 ** power;
}
