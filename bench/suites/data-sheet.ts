// The `receiver` of a suite file, in SI.
import { type DataSheet, FIGURES, type Figure, TERMS } from '../../reports/record/data-sheet.js';
import { InputError } from '../../src/errors.js';
import type { YamlFile } from '../../src/formats/input/yaml.js';
import { EPOCH_INTERVAL } from '../../src/signal/plan.js';
import type { StatedSheet } from '../loading/suite-schema.js';
import { valueIn } from '../support/units.js';

/** dBm; a level above this has most likely lost its minus sign. */
const HIGHEST_SENSITIVITY = -30;

function figureOf(name: Figure, stated: string | number): number {
  const { unit, sign } = TERMS[name];
  const value = valueIn(unit, stated);
  if (sign === 'positive' && !(value > 0)) throw new InputError(`it must be above 0 ${unit}`);
  if (sign && value < 0) throw new InputError('it cannot be negative');
  if (name === 'fixRate' && value > 1 / EPOCH_INTERVAL)
    throw new InputError(`the receiver makes ${1 / EPOCH_INTERVAL} epochs a second, so no higher rate can be checked`);
  if ((name === 'sensitivity' || name === 'trackingSensitivity') && value > HIGHEST_SENSITIVITY)
    throw new InputError(`it must be a level of at most ${HIGHEST_SENSITIVITY} dBm, such as -100 dBm`);
  return value;
}

export function dataSheetIn(yaml: YamlFile, stated: StatedSheet | null | undefined): Partial<DataSheet> | undefined {
  if (!stated) return undefined;
  const sheet: Partial<DataSheet> = stated.omits ? { omits: stated.omits } : {};
  for (const name of FIGURES) {
    try {
      if (stated[name] !== undefined) sheet[name] = figureOf(name, stated[name]);
    } catch (error) {
      throw error instanceof InputError
        ? yaml.error(['receiver', name], `the receiver's ${name}: ${error.message}`)
        : error;
    }
  }
  return sheet;
}
