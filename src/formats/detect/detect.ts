import { existsSync } from 'node:fs';
import { constants, gunzipSync } from 'node:zlib';
import { InputError } from '../../errors.js';
import { isGzip, readAt, withFile } from '../input/bytes.js';
import { decodeText, isZip, looksBinary, unixLines } from '../input/text.js';
import type { CaptureOptions } from '../samples/capture-options.js';
import { isKeysightBinary } from '../scope/keysight-bin.js';
import { isIsf } from '../scope/tektronix-isf.js';
import { isTar, metaPathOf } from '../sigmf/files.js';
import { RANGES_LAYOUT, REPLICA_LAYOUT, SITE_LAYOUT, TRUTH_LAYOUT } from '../table/columns.js';
import { bestHeader, type TableLayout } from '../table/header.js';
import { numberSheet } from '../table/number-sheet.js';
import { isNumber } from '../table/numbers.js';
import { isComment, type TextRecord } from '../table/records.js';
import type { FileKind } from './kinds.js';

const START_BYTES = 1 << 16;

const TABLES: [FileKind, TableLayout<string>][] = [
  ['ranges', RANGES_LAYOUT],
  ['replica', REPLICA_LAYOUT],
  ['truth', TRUTH_LAYOUT],
  ['site', SITE_LAYOUT],
];

const SUFFIXES: [FileKind, RegExp][] = [
  ['sigmf', /\.sigmf$/],
  ['waveform', /\.isf$/],
  ['touchstone', /\.s\d+p$/],
  ['nmea', /\.nmea$/],
  ['site', /\.ya?ml$/],
];

const SITE_KEY = /^[{ \t]{0,9}["']?(?:transmitters|formatVersion)["']? ?:[ \t]*(?:[[#]|\d+,?$|$)/m;
const SENTENCE = /\$[A-Z]{2}(?:GGA|RMC|GLL|GNS|GSA|GSV|VTG|ZDA|TXT),/;
const SCOPE_HEADING = /^(?:ch?\d|channel \d|volt|ampl|record\slength|x-axis)/i;
const CLOCK_HEADING = /^(?:# ?)?(?:phase|freq)/i;
const OPTION_LINE =
  /^[ \t]*(?:#(?:[ \t]*(?:[kmg]?hz|[syzgh]|ri|ma|db|r[ \t]+[\d.]+)\b){2,5}[ \t]*(?:!|$)|\[version\])/im;

const nameOf = (path: string): string => path.toLowerCase().replace(/\.gz$/, '');

/** The first bytes of a file, unpacked if it is gzipped. */
function startOf(path: string): Buffer {
  const bytes = withFile(path, (file) => readAt(file, 0, START_BYTES));
  if (!isGzip(bytes)) return bytes;
  try {
    return gunzipSync(bytes, { finishFlush: constants.Z_SYNC_FLUSH }).subarray(0, START_BYTES);
  } catch {
    throw InputError.at(path, undefined, 'the gzip data is damaged');
  }
}

const textOf = (start: Buffer): string => unixLines(decodeText(start));

/** A table with a misspelt heading still counts, so that its own reader can name the fault. */
function tableKind(text: string, path: string): FileKind | undefined {
  const matches = TABLES.flatMap(([kind, layout]) => {
    const header = bestHeader(text, path, layout);
    const isNear = header?.missing.length === 1 && header.headings.length > 1 && header.delimiter !== ' ';
    return header && (isNear || header.missing.length === 0) ? [{ kind, missing: header.missing.length }] : [];
  });
  return matches.sort((a, b) => a.missing - b.missing)[0]?.kind;
}

/** Headings tell a scope's numbers from a counter's. Without any, a .csv file is a scope's and others are a counter's. */
function numbersKind(text: string, path: string): FileKind | undefined {
  const { delimiter, start } = numberSheet(text, path);
  const first = start.findIndex(({ cells }) => isNumber(cells[0]) || cells.filter(isNumber).length > 1);
  const hasNumbers = start.slice(-20).some(({ cells }) => cells.some(isNumber));
  if (first < 0 || !hasNumbers) return undefined;
  const has = (rows: TextRecord[], heading: RegExp): boolean =>
    rows.some(({ cells }) => cells.some((cell) => heading.test(cell)));
  if (
    has(
      start.slice(0, first + 1).filter((row) => !isComment(row)),
      SCOPE_HEADING,
    )
  )
    return 'waveform';
  if (has(start.slice(Math.max(0, first - 2), first), CLOCK_HEADING)) return 'clock';
  const isCsv = /\.[ct]sv$/.test(nameOf(path)) || (delimiter === ',' && start[first].cells.length > 1);
  return isCsv ? 'waveform' : 'clock';
}

function isSigmf(path: string, { datatype }: CaptureOptions): boolean {
  const meta = metaPathOf(path);
  return meta !== undefined && (datatype === undefined || meta === path || existsSync(meta));
}

/** What a file holds, by its name where that tells and else by its first 64 kB. Unknown binary data counts as raw. */
export function detectKind(path: string, options: CaptureOptions = {}): FileKind | undefined {
  if (isSigmf(path, options)) return 'sigmf';
  const named = SUFFIXES.find(([, suffix]) => suffix.test(nameOf(path)))?.[0];
  if (named) return named;
  if (options.datatype !== undefined) return 'raw';
  const start = startOf(path);
  if (isTar(start)) return 'sigmf';
  if (isKeysightBinary(start) || isIsf(start)) return 'waveform';
  const text = textOf(start);
  if (SENTENCE.test(start.toString('latin1')) || SENTENCE.test(text)) return 'nmea';
  if (isZip(text)) return undefined;
  if (looksBinary(text)) return 'raw';
  if (/^\s*\{/.test(text) && /"core:\w+"/.test(text)) return 'sigmf';
  if (OPTION_LINE.test(text)) return 'touchstone';
  return SITE_KEY.test(text) ? 'site' : (tableKind(text, path) ?? numbersKind(text, path));
}

/** How to read a file that has to hold samples. */
export function sampleFileKind(path: string, options: CaptureOptions): 'sigmf' | 'raw' | 'waveform' {
  const kind = detectKind(path, options) ?? 'waveform';
  if (kind === 'sigmf' || kind === 'raw' || kind === 'waveform') return kind;
  if (kind === 'clock') return 'waveform';
  throw InputError.at(path, undefined, `this is a ${kind} file, not a capture of samples`);
}

export function isYamlSite(path: string): boolean {
  return /\.(?:ya?ml|json)$/.test(nameOf(path)) || SITE_KEY.test(textOf(startOf(path)));
}
