import { existsSync } from 'node:fs';
import { InputError } from '../../errors.js';
import { isGzip, type OpenFile, readAt, tooLarge, withFile } from '../input/bytes.js';
import { LIMITS } from '../input/limits.js';
import { decodeText, readText } from '../input/text.js';
import type { Recording } from '../samples/recording.js';

export const META_SUFFIX = '.sigmf-meta';
export const DATA_SUFFIX = '.sigmf-data';

const TAR_BLOCK = 512;
const MOST_MEMBERS = 10_000;

/** Where the two parts of a recording are. */
export interface SigmfFiles {
  metaPath: string;
  metaText: string;
  dataPath: string;
  /** Set for an archive. */
  extent?: Recording['extent'];
}

/** The other file of a pair, in the letter case of the first. */
function sibling(path: string, suffix: string): string {
  const base = path.replace(/\.sigmf(?:-meta|-data)?$/i, '');
  return base + (/\.SIGMF[-A-Z]*$/.test(path) ? suffix.toUpperCase() : suffix);
}

/** The metadata file that a name stands for: the name itself, that of the data file, or the stem of both. */
export function metaPathOf(path: string): string | undefined {
  if (/\.sigmf-meta$/i.test(path)) return path;
  const meta = sibling(path, META_SUFFIX);
  return /\.sigmf-data$/i.test(path) || (!existsSync(path) && existsSync(meta)) ? meta : undefined;
}

export function isTar(start: Buffer): boolean {
  return start.toString('latin1', 257, 262) === 'ustar';
}

interface Member {
  name: string;
  start: number;
  length: number;
}

function tarMembers(file: OpenFile, path: string): Member[] {
  const members: Member[] = [];
  let extended = '';
  for (let position = 0, count = 0; ; count++) {
    const header = readAt(file, position, TAR_BLOCK);
    if (!isTar(header)) return members;
    const field = (from: number, to: number): string => header.toString('utf8', from, to).split('\0')[0];
    // Long names and sizes come ahead of their member, in a POSIX (x) or GNU (L) record.
    const stated = (key: string): string | undefined => new RegExp(`^\\d+ ${key}=(.*)$`, 'm').exec(extended)?.[1];
    const length = Number(stated('size') ?? Number.parseInt(field(124, 136), 8));
    if (!(Number.isSafeInteger(length) && length >= 0) || count > MOST_MEMBERS) {
      throw InputError.at(path, undefined, 'the archive is damaged, or has too many files');
    }
    const start = position + TAR_BLOCK;
    const kind = field(156, 157);
    if (kind === '0' || kind === '') members.push({ name: stated('path') ?? field(0, 100), start, length });
    const record = kind === 'x' || kind === 'L' ? readAt(file, start, Math.min(length, 8192)).toString() : '';
    extended = kind === 'L' ? `0 path=${record.split('\0')[0]}` : record;
    position = start + Math.ceil(length / TAR_BLOCK) * TAR_BLOCK;
  }
}

function archiveFiles(file: OpenFile, path: string): SigmfFiles {
  // macOS adds a "._" twin of each file.
  const members = tarMembers(file, path).filter(({ name }) => !/(?:^|\/)\._/.test(name));
  const metas = members.filter(({ name }) => name.endsWith(META_SUFFIX));
  const data = metas[0] && members.find(({ name }) => name === sibling(metas[0].name, DATA_SUFFIX));
  if (metas.length !== 1 || !data) {
    const cause = metas.length > 1 ? `${metas.length} recordings; unpack it and name one` : 'no whole recording';
    throw InputError.at(path, undefined, `the archive holds ${cause}`);
  }
  if (metas[0].length > LIMITS.jsonBytes) throw tooLarge(path, LIMITS.jsonBytes);
  return {
    metaPath: path,
    metaText: decodeText(readAt(file, metas[0].start, metas[0].length)),
    dataPath: path,
    extent: { start: data.start, length: Math.min(data.length, file.size - data.start) },
  };
}

export function findSigmfFiles(path: string): SigmfFiles {
  const metaPath = metaPathOf(path) ?? path;
  if (metaPath !== path && existsSync(path) && !existsSync(metaPath)) {
    const cure = 'restore it, or give --datatype and --sample-rate';
    throw InputError.at(path, undefined, `its metadata file ${metaPath} is missing; ${cure}`);
  }
  const archive = withFile(metaPath, (file) => {
    const start = readAt(file, 0, TAR_BLOCK);
    if (isGzip(start)) throw InputError.at(path, undefined, 'samples are streamed from disk: unpack this file first');
    return isTar(start) ? archiveFiles(file, path) : undefined;
  });
  if (archive) return archive;
  const dataPath = sibling(metaPath.replace(/\.json$/i, ''), DATA_SUFFIX);
  return { metaPath, metaText: readText(metaPath, LIMITS.jsonBytes), dataPath };
}
