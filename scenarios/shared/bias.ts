import { differenceErrors, type Measurement, meanOf, measure, type Track } from 'ilt-bench';

/** The mean error of one transmitter's range against the first's, m. It has no value if that range never came. */
export function biasOf(track: Track, transmitter: number): Measurement {
  return measure(track, 'ranges', () => {
    const own = differenceErrors(track).filter((one) => one.transmitter === transmitter);
    return meanOf(own.map(({ error }) => error).filter(Number.isFinite), 'm');
  });
}

/** The one that is farthest from 0; a missing value counts as that. */
export function largest<T extends { bias: Measurement }>(cases: readonly T[]): T {
  const size = ({ bias }: T): number => (Number.isNaN(bias.value) ? Infinity : Math.abs(bias.value));
  return cases.reduce((worst, one) => (size(one) > size(worst) ? one : worst));
}
