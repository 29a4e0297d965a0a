import { InputError, type Warn } from '../../errors.js';
import { quoted } from '../input/text.js';

/** `2`, `CH2`, `C2` and `Channel 2` are one channel, and so are `B`, `chB` and `Kanal B`. */
const keyOf = (name: string): string =>
  name.toLowerCase().replace(/^(?:c|ch|chan|channel|kanal|canal)[ _]?(?=\d+$)|^(?:ch_?|\p{L}+[ _])(?=[a-h]$)/u, '');

/** The index of the wanted channel. A number is the scope's own where it names channels by number, else a place. */
export function chooseChannel(file: string, names: string[], wanted: string | undefined, warn?: Warn): number {
  const list = names.slice(0, 16).join(', ');
  if (wanted === undefined) {
    if (names.length > 1) warn?.(`${file}: reading the first of the channels ${list}; choose with --channel`);
    return 0;
  }
  const keys = names.map(keyOf);
  const isNumbered = keys.some((key) => /^\d+$/.test(key));
  const exact = names.findIndex((name) => name.toLowerCase() === wanted.toLowerCase());
  const byName = exact >= 0 ? exact : keys.indexOf(keyOf(wanted));
  const index = byName >= 0 || isNumbered ? byName : Number(keyOf(wanted)) - 1;
  if (names[index] !== undefined) return index;
  throw InputError.at(file, undefined, `no channel ${quoted(wanted)}; the file has ${list}`);
}
