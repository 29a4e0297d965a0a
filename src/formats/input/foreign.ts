import { InputError } from '../../errors.js';

/** Bytes that hold every mark below. */
const MARK_BYTES = 64;

const EXPORT = 'export it from the scope as CSV';

/** A Siglent file has no mark. After up to two words of version come four channel switches and the first V/div. */
function isSiglent(start: Buffer): boolean {
  return [0, 4, 8].some((base) => {
    if (start.length < base + 28 || start.readUInt32LE(0) > 16) return false;
    const switches = [0, 4, 8, 12].map((offset) => start.readUInt32LE(base + offset));
    // The prefix counts thousands from yocto: 6 is micro and 8 is none.
    const [scale, prefix] = [start.readDoubleLE(base + 16), start.readUInt32LE(base + 24)];
    return switches.every((on) => on <= 1) && scale > 1e-6 && scale < 1e9 && prefix >= 5 && prefix <= 9;
  });
}

const SIGLENT = `a Siglent .bin waveform, which is not read; ${EXPORT} (Save/Recall, type CSV), or convert it with Siglent's FileConverter`;

/** How a file begins, and what to tell its user. */
const MARKS: [RegExp, string][] = [
  [/^(?:..:WFM#00\d|.?LLWFM)/s, `a Tektronix .wfm waveform, which is not read; ${EXPORT} or ISF (Save As, Waveform)`],
  [
    /^.{0,40}WAVEDESC\0/s,
    `a LeCroy .trc waveform, which is not read; ${EXPORT} (Save Waveform, format Excel, with time and amplitude)`,
  ],
  [/^[\xa1\xa5]\xa5[\0\x38]\0/, `a Rigol .wfm waveform, which is not read; ${EXPORT} or .bin`],
  [/^(?:MATLAB \d\.\d MAT|\x89HDF\r\n)/, 'a MATLAB or HDF5 file, which is not read; save its data as CSV or SigMF'],
  [/^\x93NUMPY/, 'a NumPy file, which is not read; save the array with savetxt, or as bare samples with tofile'],
  [/^(?:\x89PNG\r\n|\xff\xd8\xff[\xdb\xe0\xe1]|GIF8[79]a)/, 'a picture; save the data, not the screen'],
  [/^\xd0\xcf.\xe0\xa1\xb1/, 'an .xls workbook or one with a password; save it as .xlsx, without one'],
  [/^%PDF-\d/, 'a PDF document; save the data as CSV'],
  [/^(?:7z\xbc\xaf|Rar!.|\xfd7zXZ|BZh\d1AY&SY|\x28\xb5\x2f\xfd)/s, 'a compressed archive; unpack it first'],
];

/** What a file is that the bench knows and does not read, and the way out. */
export function foreignFormat(bytes: Buffer): string | undefined {
  const start = bytes.toString('latin1', 0, MARK_BYTES);
  return MARKS.find(([mark]) => mark.test(start))?.[1] ?? (isSiglent(bytes) ? SIGLENT : undefined);
}

export function refuseForeign(bytes: Buffer, path: string): void {
  const format = foreignFormat(bytes);
  if (format) throw InputError.at(path, undefined, `this is ${format}`);
}
