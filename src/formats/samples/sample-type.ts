import { endianness } from 'node:os';

const ARRAYS = {
  i8: Int8Array,
  u8: Uint8Array,
  i16: Int16Array,
  u16: Uint16Array,
  /** Only WAV has it. Three bytes on disk. */
  i24: Int32Array,
  i32: Int32Array,
  u32: Uint32Array,
  f32: Float32Array,
  f64: Float64Array,
};

export type NumberType = keyof typeof ARRAYS;
export type NumberArray = InstanceType<(typeof ARRAYS)[NumberType]>;

export interface SampleType {
  complex: boolean;
  number: NumberType;
  bigEndian: boolean;
}

export const SAMPLE_TYPE_FORM =
  'r (real) or c (complex), then i8, u8, i16, u16, i32, u32, f32 or f64, then _le or _be, as in ri16_le';

/** Parses a SigMF data type such as `ci16_le`. Without a byte order it is little-endian, as on every PC. */
export function parseSampleType(text: string): SampleType | undefined {
  const match = /^([rc])([iu](?:8|16|32)|f32|f64)(?:_([lb]e))?$/.exec(text.trim().toLowerCase());
  if (!match) return undefined;
  return { complex: match[1] === 'c', number: match[2] as NumberType, bigEndian: match[3] === 'be' };
}

export function sampleTypeName({ complex, number, bigEndian }: SampleType): string {
  return `${complex ? 'c' : 'r'}${number}${numberBytes(number) === 1 ? '' : bigEndian ? '_be' : '_le'}`;
}

export function numberBytes(number: NumberType): number {
  return number === 'i24' ? 3 : ARRAYS[number].BYTES_PER_ELEMENT;
}

/** The largest magnitude that an integer type holds on both sides of zero; undefined for floats. */
export function fullScaleOf(number: NumberType): number | undefined {
  return number[0] === 'f' ? undefined : 2 ** (8 * numberBytes(number) - 1) - 1;
}

/** The stored value that stands for zero: the middle of an unsigned type. */
export function zeroOf(number: NumberType): number {
  return number[0] === 'u' ? 2 ** (8 * numberBytes(number) - 1) : 0;
}

/** One piece of memory, seen as bytes for the file and as numbers for the program. */
export class NumberBuffer {
  readonly numbers: NumberArray;
  readonly bytes: Buffer;
  private readonly isForeignOrder: boolean;

  constructor(number: NumberType, bigEndian: boolean, length: number) {
    this.numbers = new ARRAYS[number](length);
    this.bytes = number === 'i24' ? Buffer.alloc(3 * length) : Buffer.from(this.numbers.buffer);
    this.isForeignOrder = bigEndian !== (endianness() === 'BE');
  }

  /** Turns the file's byte order into this machine's, or back. */
  reorder(): void {
    const width = this.numbers.BYTES_PER_ELEMENT;
    if (this.bytes.buffer !== this.numbers.buffer) {
      for (let i = 0; i < this.numbers.length; i++) this.numbers[i] = this.bytes.readIntLE(3 * i, 3);
      return;
    }
    if (!this.isForeignOrder) return;
    if (width === 2) this.bytes.swap16();
    else if (width === 4) this.bytes.swap32();
    else if (width === 8) this.bytes.swap64();
  }
}
