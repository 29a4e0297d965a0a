import type { Driver } from '../../instruments/driver.js';
import { DRIVERS } from '../../instruments/drivers/catalog.js';
import { InputError } from '../../src/errors.js';
import { captureCommand } from '../receivers/capture-command.js';
import { importDefault } from './user-code.js';

export const CAPTURE_COMMAND = 'capture-command';

export const BUILT_IN_DRIVERS: Record<string, Driver> = { ...DRIVERS, [CAPTURE_COMMAND]: captureCommand };

const ROLES = new Set(Object.values(BUILT_IN_DRIVERS).map(({ role }) => role));

export function isDriverFile(driver: string): boolean {
  return /\.[cm]?[jt]s$/.test(driver);
}

/** A built-in driver by name, or the default export of a user's file. */
export async function loadDriver(driver: string): Promise<Driver> {
  if (!isDriverFile(driver)) return BUILT_IN_DRIVERS[driver];
  const loaded = (await importDefault(driver)) as Driver | undefined;
  if (typeof loaded?.open === 'function' && ROLES.has(loaded.role)) return loaded;
  throw InputError.at(driver, undefined, 'a driver file must `export default defineDriver({ role, open })`');
}
