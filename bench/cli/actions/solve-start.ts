import { InvalidArgumentError } from 'commander';
import { Deadline, Expired } from '../../../instruments/visa/deadline.js';
import type { Link } from '../../../instruments/visa/link.js';
import { openSerial } from '../../../instruments/visa/serial.js';
import { InputError, messageOf } from '../../../src/errors.js';
import { parseNmeaFix, readNmea } from '../../../src/formats/tracks/nmea.js';
import { localFrame } from '../../../src/geodesy/frames.js';
import type { Geodetic, Point } from '../../../src/geodesy/types.js';
import type { Site } from '../../../src/positioning/site.js';
import { parsePoint } from '../flags/arguments.js';
import { tell, warn } from '../terminal/terminal.js';

export interface StartFlags {
  start?: Point;
  startNmea?: string;
  startGps?: string;
  gpsBaud: number;
  gpsTimeout: number;
}

/** Characters of an unfinished line that are kept; a sentence has at most 82. */
const LONGEST_LINE = 1024;
/** m. A GPS position further from the site's origin belongs to another place. */
const FARTHEST_START = 50e3;

export function originOf(site: Site, purpose: string): Geodetic {
  if (site.origin) return site.origin;
  throw new InputError(`${purpose} needs a site in latitude and longitude, or a YAML site with an origin.`);
}

export async function startOf(site: Site, flags: StartFlags): Promise<Point | undefined> {
  const source = flags.startNmea ?? flags.startGps;
  if (source === undefined) return flags.start;
  const frame = localFrame(originOf(site, 'A start position from GPS'));
  const fix = flags.startNmea === undefined ? await readGps(source, flags) : readNmea(source, warn).slice(-1)[0];
  const start = frame.toLocal(fix);
  const away = Math.hypot(start.x, start.y, start.z);
  if (away > FARTHEST_START)
    throw new InputError(`The GPS position from ${source} is ${Math.round(away / 1000)} km from the site.`);
  tell(`start position from ${source}: ${[start.x, start.y, start.z].map((value) => value.toFixed(1)).join(', ')}`);
  return start;
}

async function readGps(port: string, { gpsBaud, gpsTimeout }: StartFlags): Promise<Geodetic> {
  const deadline = new Deadline(gpsTimeout);
  const heard = { bytes: false, sentences: false };
  let link: Link | undefined;
  try {
    link = await openSerial(port, { baudRate: gpsBaud }, deadline);
    tell(`waiting for a GPS fix on ${port}`);
    for (let rest = ''; ; ) {
      const lines = (rest + (await link.read(deadline)).data.toString('latin1')).split(/[\r\n]/);
      rest = (lines.pop() ?? '').slice(-LONGEST_LINE);
      heard.bytes = true;
      heard.sentences ||= lines.some((line) => /\$[A-Z]{5},/.test(line));
      const fix = lines.map(parseNmeaFix).find((position) => position !== undefined);
      if (fix) return fix;
    }
  } catch (error) {
    if (!(error instanceof Expired))
      throw new InputError(`Cannot read the GPS receiver on ${port}: ${messageOf(error)}`);
    const noise = heard.bytes ? `what it sends is not NMEA at ${gpsBaud} baud; try --gps-baud` : 'it sends nothing';
    throw new InputError(
      `No GPS fix on ${port} within ${gpsTimeout} s: ${heard.sentences ? 'it reports none with a height' : noise}.`,
    );
  } finally {
    deadline.release();
    await link?.close();
  }
}

/** A surveyed point of the site by name, or X,Y,Z. */
export function pointOf({ points = [] }: Site, text: string): Point {
  try {
    return points.find(({ name }) => name === text) ?? parsePoint(text);
  } catch (error) {
    if (!(error instanceof InvalidArgumentError)) throw error;
    const names = points.length > 0 ? `one of ${points.map(({ name }) => name).join(', ')}` : 'add points to the site';
    throw new InputError(`The site has no point "${text}"; give X,Y,Z or ${names}.`);
  }
}
