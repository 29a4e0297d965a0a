import { InputError } from '../../errors.js';
import { isObject, type JsonObject } from '../input/json.js';
import { quoted } from '../input/text.js';
import { plainNumber } from '../table/numbers.js';

/** The bench's own SigMF extension. */
export const FULL_SCALE_KEY = 'ilt:full_scale';
export const UNFINISHED_KEY = 'ilt:unfinished';

/** One object of SigMF metadata. A field may be absent or null, but not of the wrong kind. */
export class Fields {
  private readonly object: JsonObject;

  constructor(
    value: unknown,
    private readonly file: string,
    private readonly place: string,
  ) {
    if (!isObject(value)) throw InputError.at(file, undefined, `not SigMF metadata: ${place} is not an object`);
    this.object = value;
  }

  error(key: string, fault: string): InputError {
    return InputError.at(this.file, undefined, `${key} in ${this.place} ${fault}`);
  }

  isSet(key: string): boolean {
    return this.object[key] === true;
  }

  text(key: string): string | undefined {
    const value = this.object[key] ?? undefined;
    if (value === undefined || typeof value === 'string') return value || undefined;
    throw this.wrong(key, 'text');
  }

  /** Some tools write numbers as strings. */
  number(key: string): number | undefined {
    const value = this.object[key] ?? undefined;
    if (value === undefined) return undefined;
    const number = typeof value === 'string' ? plainNumber(value.trim()) : value;
    if (typeof number === 'number' && Number.isFinite(number)) return number;
    throw this.wrong(key, 'a number');
  }

  positive(key: string): number | undefined {
    const value = this.number(key);
    if (value === undefined || value > 0) return value;
    throw this.wrong(key, 'a number above 0');
  }

  count(key: string): number | undefined {
    const value = this.number(key);
    if (value === undefined || (Number.isInteger(value) && value >= 0)) return value;
    throw this.wrong(key, 'a whole number of 0 or more');
  }

  private wrong(key: string, expected: string): InputError {
    const value = this.object[key];
    return this.error(key, `is ${quoted(typeof value === 'string' ? value : JSON.stringify(value))}, not ${expected}`);
  }
}
