import { InputError, type Warn } from '../../errors.js';
import type { Point } from '../../geodesy/types.js';

/** m, across the transmitters. No three antennas stand closer, and a site of 10 km in degrees is no larger. */
const SMALLEST = 0.1;
/** m. Beyond this no transmitter is above another's horizon. */
const LARGEST = 200e3;
/** m. In bare numbers these are a hall of 2 m and of 10 m, given in millimetres. */
const DOUBTFUL = 2e3;
const LARGEST_BARE = 10e3;
/** m. Only coordinates from the Earth's centre have such a z. */
const HIGHEST = 100e3;

function lengthText(metres: number): string {
  const [unit, size] = metres < 1 ? ['mm', 1e-3] : metres < 1e3 ? ['m', 1] : ['km', 1e3];
  return `${Number((metres / size).toPrecision(2))} ${unit}`;
}

/** Refuses a site whose size shows that its numbers are not metres. `isBare` is for a table that names no unit. */
export function checkSiteSize(path: string, points: Point[], isBare: boolean, warn?: Warn): void {
  const extent = (axis: keyof Point): number =>
    points.reduce((most, point) => Math.max(most, point[axis]), -Infinity) -
    points.reduce((least, point) => Math.min(least, point[axis]), Infinity);
  const across = Math.max(extent('x'), extent('y'));
  const span = Math.max(across, extent('z'));
  const refuse = (size: number, cause: string): never => {
    throw InputError.at(path, undefined, `the site spans ${lengthText(size)}, ${cause}`);
  };
  // Transmitters at one point are a rig of cables. A geodetic one is left with rounding errors.
  if (points.length > 2 && across > 1e-7 && across < SMALLEST) {
    const mayBeDegrees = points.every(({ x, y }) => Math.abs(x) <= 360 && Math.abs(y) <= 360 && Math.hypot(x, y) > 1);
    refuse(across, mayBeDegrees ? 'so x and y look like degrees; name them lon and lat' : 'so x and y are not metres');
  }
  if (span > LARGEST) refuse(span, 'which no receiver can cover; look for a wrong digit, sign or unit');
  const cure = 'name the unit of each column, as in "x (mm)" or "x (m)"';
  if (isBare && span > LARGEST_BARE) refuse(span, `so its numbers look like millimetres; ${cure}`);
  if (isBare && span > DOUBTFUL) warn?.(`${path}: the site spans ${lengthText(span)}; to be sure, ${cure}`);
  if (points.some(({ z }) => Math.abs(z) > HIGHEST)) {
    warn?.(`${path}: z is taken as up, though these look like Earth-centred coordinates; give lat, lon and height`);
  }
}
