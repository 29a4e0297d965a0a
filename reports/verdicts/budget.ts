// An uncertainty as a list of parts, in the manner of the GUM. On each side they combine as the root of their squares.

export interface UncertaintyComponent {
  source: string;
  /** A: from the statistics of the sample. B: from anything else, such as a certificate or a survey. */
  type: 'A' | 'B';
  /** How its bounds were found. */
  distribution: string;
  /** The standard uncertainty times its sensitivity, in the unit of the result. */
  standard?: number;
  /** Degrees of freedom. */
  freedom?: number;
  /** Its expanded contribution towards smaller and towards larger values. */
  below: number;
  above: number;
}

type Sides = Pick<UncertaintyComponent, 'below' | 'above'>;

export function statedComponent({ below, above }: Sides, source = 'Stated for the set-up'): UncertaintyComponent {
  const isSymmetric = below === above;
  const standard = isSymmetric ? above / 2 : (below + above) / Math.sqrt(12);
  return { source, type: 'B', distribution: isSymmetric ? 'normal' : 'rectangular', standard, below, above };
}

/** The components if they add up to the whole, else one that stands for it. An exact value has none. */
export function budgetFor(whole: Sides, components: readonly UncertaintyComponent[] = []): UncertaintyComponent[] {
  const addsUp = (side: keyof Sides): boolean => {
    const total = Math.hypot(...components.map((component) => component[side]));
    return total === whole[side] || Math.abs(total / whole[side] - 1) < 1e-9;
  };
  const budget = addsUp('below') && addsUp('above') ? components : [statedComponent(whole)];
  return budget.filter(({ below, above }) => below + above > 0);
}

/** After the value has been multiplied by a factor. */
export function scaled(components: readonly UncertaintyComponent[] = [], factor: number): UncertaintyComponent[] {
  const size = Math.abs(factor);
  return components.map(({ standard, below, above, ...rest }) => ({
    ...rest,
    standard: standard && standard * size,
    below: (factor < 0 ? above : below) * size,
    above: (factor < 0 ? below : above) * size,
  }));
}

/** What must be added to `part`, as the root of the squares, to reach `whole`. */
export function excessOver(part: number, whole: number): number {
  return whole > part ? Math.sqrt(whole ** 2 - part ** 2) : 0;
}
