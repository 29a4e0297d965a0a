import { z } from 'zod';
import { parseDegrees } from '../table/degrees.js';

function angle(least: number, most: number, hemispheres: 'NS' | 'EW'): z.ZodType<number, number | string> {
  return z
    .union([z.number().min(least).max(most), z.string()])
    .transform((given) => (typeof given === 'string' ? (parseDegrees(given, hemispheres) ?? Number.NaN) : given))
    .refine((degrees) => degrees >= least && degrees <= most, `is not an angle such as 48 07 02.3 ${hemispheres[0]}`);
}

const label = z.union([z.string().trim().min(1), z.number()]);
const lat = angle(-90, 90, 'NS').describe('WGS84 latitude: degrees, or text such as 48 07 02.3 N');
const lon = angle(-180, 360, 'EW').describe('WGS84 longitude: degrees, or text such as 11 31 12 E');
const height = z.number().describe('Height above the WGS84 ellipsoid, m');

/** Either x, y, z or lat, lon, height; the reader checks that one set is whole. */
const position = {
  x: z.number().describe('East, m').optional(),
  y: z.number().describe('North, m').optional(),
  z: z.number().describe('Up, m').optional(),
  lat: lat.optional(),
  lon: lon.optional(),
  height: height.optional(),
};

const corner = z.tuple([z.number(), z.number()]).describe('[x, y], m');
const planePoint = z.strictObject({ x: z.number(), y: z.number() });

const transmitter = z.strictObject({
  id: label.describe('As in the ranges; 3 and TM3 are the same'),
  ...position,
  chain: label.describe('Transmitters of one chain share a clock').optional(),
});

const point = z.strictObject({
  name: label,
  ...position,
  uncertainty: z.number().nonnegative().describe('Expanded uncertainty of the survey (k = 2), m').optional(),
});

const floor = z.strictObject({
  name: label,
  z: z.number().describe("Height of the floor's surface, m"),
  outline: z.array(corner).min(3).describe('Corners of the outer outline').optional(),
  walls: z.array(z.array(corner).min(2)).describe('Open polylines').optional(),
  plan: z.string().min(1).describe('A GeoJSON file with the outline and walls, relative to this file').optional(),
});

/** A site file in YAML. */
export const siteFileSchema = z.strictObject({
  formatVersion: z.literal(1).optional(),
  name: label.optional(),
  origin: z.strictObject({ lat, lon, height }).describe('Where x = y = z = 0 lies on the Earth').optional(),
  transmitters: z.array(transmitter).min(1),
  points: z.array(point).describe('Surveyed reference points').optional(),
  floors: z.array(floor).optional(),
  area: z.strictObject({ min: planePoint, max: planePoint }).describe('Where the receiver can be').optional(),
  barometerHeight: z.number().describe('z of the reference barometer, m').optional(),
});

export type SiteFile = z.infer<typeof siteFileSchema>;
