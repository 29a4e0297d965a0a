import { InputError } from '../../errors.js';
import { type OpenFile, readAt } from './bytes.js';

export const TAR_BLOCK = 512;
const MOST_MEMBERS = 10_000;

export function isTar(start: Buffer): boolean {
  return start.toString('latin1', 257, 262) === 'ustar';
}

export interface Member {
  name: string;
  start: number;
  length: number;
}

/** The files of an uncompressed archive, and where their bytes lie. */
export function tarMembers(file: OpenFile, path: string): Member[] {
  const members: Member[] = [];
  let extended = '';
  for (let position = 0, count = 0; ; count++) {
    const header = readAt(file, position, TAR_BLOCK);
    // macOS adds a "._" twin of each file.
    if (!isTar(header)) return members.filter(({ name }) => !/(?:^|\/)\._/.test(name));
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
