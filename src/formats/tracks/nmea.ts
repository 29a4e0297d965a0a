import { InputError, type Warn } from '../../errors.js';
import type { Geodetic } from '../../geodesy/types.js';
import { readBytes } from '../input/bytes.js';
import { SkippedLines } from '../input/skipped.js';
import { linesOf, looseTextOf } from '../input/text.js';
import { plainNumber } from '../table/numbers.js';

export interface NmeaPosition {
  /** WGS84, degrees. */
  lat: number;
  lon: number;
  /** Above the ellipsoid, m: the altitude plus the geoid separation. Absent if the sentence has no altitude. */
  height?: number;
  /** Seconds since midnight UTC. */
  time?: number;
}

/** Where a sentence keeps what: field numbers, the address being field 0. */
interface Layout {
  fields: number;
  time: number;
  /** Latitude, N or S, longitude, E or W. */
  lat: number;
  status: number;
  hasFix: RegExp;
  altitude?: number;
  separation?: number;
}

const LAYOUTS: Record<string, Layout | undefined> = {
  GGA: { fields: 15, time: 1, lat: 2, status: 6, hasFix: /^0?[1-9]$/, altitude: 9, separation: 11 },
  GNS: { fields: 13, time: 1, lat: 2, status: 6, hasFix: /[ADEFMPRS]/, altitude: 9, separation: 10 },
  RMC: { fields: 12, time: 1, lat: 3, status: 2, hasFix: /^A$/ },
  GLL: { fields: 7, time: 5, lat: 1, status: 6, hasFix: /^A$/ },
};

/** Anywhere in a line: loggers add time stamps, and receivers mix in binary messages. */
const SENTENCE = /[$!]([A-Z][A-Z0-9]{2,9}(?:,[^$*]*)?)(?:\*([0-9A-Fa-f]{2}))?/g;

interface Report {
  address: string;
  position: NmeaPosition;
  lacksSeparation: boolean;
}

type Decoded = Report | 'broken' | 'no-fix' | 'other';

function checksumOf(body: string): number {
  let sum = 0;
  for (let i = 0; i < body.length; i++) sum ^= body.charCodeAt(i);
  return sum;
}

/** From dddmm.mmm and a hemisphere. */
function degreesOf(text: string, side: string, sides: [string, string], most: number): number | undefined {
  const match = /^(\d{0,3})([0-5]\d(?:\.\d*)?)$/.exec(text);
  const degrees = match && Number(match[1]) + Number(match[2]) / 60;
  if (degrees === null || degrees > most || !sides.includes(side)) return undefined;
  return side === sides[0] ? degrees : -degrees;
}

function secondsOf(text: string): number | undefined {
  const match = /^(\d\d)(\d\d)(\d\d(?:\.\d*)?)$/.exec(text);
  return match ? 3600 * Number(match[1]) + 60 * Number(match[2]) + Number(match[3]) : undefined;
}

function decode(body: string, checksum: string | undefined): Decoded {
  if (checksum !== undefined && Number.parseInt(checksum, 16) !== checksumOf(body)) return 'broken';
  const fields = body.split(',');
  const [address] = fields;
  const layout = address.length === 5 && address[0] !== 'P' ? LAYOUTS[address.slice(2)] : undefined;
  if (!layout) return 'other';
  // Without a checksum, only the number of fields shows that a sentence is whole.
  if (checksum === undefined && !(fields.length >= layout.fields && fields.length <= layout.fields + 2))
    return 'broken';
  const field = (index = -1): string => fields[index]?.trim() ?? '';
  if (!layout.hasFix.test(field(layout.status)) || field(layout.lat) === '') return 'no-fix';
  const lat = degreesOf(field(layout.lat), field(layout.lat + 1), ['N', 'S'], 90);
  const lon = degreesOf(field(layout.lat + 2), field(layout.lat + 3), ['E', 'W'], 180);
  const [altitude, separation] = [layout.altitude, layout.separation].map((index) => plainNumber(field(index) || '0'));
  if (lat === undefined || lon === undefined || altitude === undefined || separation === undefined) return 'broken';
  const height = field(layout.altitude) === '' ? undefined : Number((altitude + separation).toFixed(6));
  const lacksSeparation = height !== undefined && field(layout.separation) === '';
  return { address, position: { lat, lon, height, time: secondsOf(field(layout.time)) }, lacksSeparation };
}

function decodeLine(line: string): Decoded[] {
  const sentences = [...line.matchAll(SENTENCE)].map(([, body, checksum]) => decode(body, checksum));
  return sentences.length > 0 ? sentences : ['broken'];
}

/** The position in a GGA or GNS sentence of any talker; undefined for any other line, a broken one, or no fix. */
export function parseNmeaFix(line: string): Geodetic | undefined {
  for (const sentence of decodeLine(line)) {
    if (typeof sentence === 'string') continue;
    const { lat, lon, height } = sentence.position;
    if (height !== undefined) return { lat, lon, height };
  }
  return undefined;
}

/** Receivers report one fix in several sentences; the one with a height stands for it. */
function addReport(reports: (Report & { line: number })[], report: Report & { line: number }): void {
  const last = reports.at(-1);
  const isSameFix = last && last.address !== report.address && last.position.time === report.position.time;
  if (!isSameFix) reports.push(report);
  else if (last.position.height === undefined) reports[reports.length - 1] = report;
}

/** The fixes of a log: those with a height, or all of them if none has one. */
export function readNmeaPositions(path: string, warn?: Warn): NmeaPosition[] {
  const reports: (Report & { line: number })[] = [];
  const skipped = new SkippedLines(path);
  let isNmea = false;
  for (const { line, text } of linesOf(looseTextOf(readBytes(path), path), path)) {
    for (const sentence of /^(?:#|\/\/|;)/.test(text) ? [] : decodeLine(text)) {
      isNmea ||= sentence !== 'broken';
      if (sentence === 'broken') skipped.add(line, 'with a broken sentence or a wrong checksum');
      else if (sentence === 'no-fix') skipped.add(line, 'in which the receiver has no fix');
      else if (sentence !== 'other') addReport(reports, { ...sentence, line });
    }
  }
  if (!isNmea) throw InputError.at(path, undefined, 'no valid NMEA sentence');
  const hasHeights = reports.some(({ position }) => position.height !== undefined);
  const isKept = ({ position }: Report): boolean => !hasHeights || position.height !== undefined;
  for (const report of reports) if (!isKept(report)) skipped.add(report.line, 'with a fix but no height');
  skipped.report(warn);
  const bare = reports.find(({ lacksSeparation }) => lacksSeparation);
  if (bare) warn?.(`${path}:${bare.line}: no geoid separation; the altitude is taken as ellipsoidal height`);
  return reports.filter(isKept).map(({ position }) => position);
}

/** The fixes of a log, at least one. */
export function readNmea(path: string, warn?: Warn): (NmeaPosition & Geodetic)[] {
  const positions = readNmeaPositions(path, warn);
  if (positions.length === 0) throw InputError.at(path, undefined, 'the log has no fix');
  if (positions[0].height === undefined) warn?.(`${path}: the log has no heights (no GGA or GNS); taken as 0`);
  return positions.map((position) => ({ ...position, height: position.height ?? 0 }));
}
