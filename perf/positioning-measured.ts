// The figures of docs/positioning.md on measured ranges. They do not depend on the machine.
import { packagePath } from '../bench/support/package.js';
import type { Honesty } from '../test/support/measured-sets.js';

const percent = (share: number): string => (100 * share).toFixed(1);

function cellsOf({ availability, cep50, p95, coverage, sureAndWrong, major }: Honesty): string[] {
  if (availability === 0) return [percent(0), ...Array(5).fill('')];
  const [median, most, axis] = [cep50, p95, major].map((metres) => metres.toPrecision(3));
  return [percent(availability), median, most, percent(coverage), percent(sureAndWrong), axis];
}

function printRow(name: string, cells: string[]): void {
  console.log(`  ${name.padEnd(32)}${cells.map((cell) => cell.padStart(9)).join('')}`);
}

export async function printMeasured(): Promise<void> {
  // The modules below read this as they load.
  process.env.ILT_REFERENCE_DIR ??= packagePath('..', 'shared');
  const { hasReference } = await import('../test/support/reference.js');
  const { honestyOn, MEASURED_SETS, measuredSet, VARIANTS } = await import('../test/support/measured-sets.js');
  if (!hasReference) {
    console.log(`No measured ranges in ${process.env.ILT_REFERENCE_DIR}; set ILT_REFERENCE_DIR.`);
    return;
  }
  console.log('Measured ranges, in m and %: with default settings, and then with the Kalman filter');
  const columns = ['fixes', 'median', 'p95', 'inside', 'wrong', 'major'];
  printRow('', [...columns, ...columns]);
  for (const name of Object.keys(MEASURED_SETS)) {
    const set = measuredSet(name);
    for (const [variant, play] of Object.entries(VARIANTS)) {
      const results = (['none', 'kalman'] as const).map((filter) => honestyOn(play(set), { filter }));
      printRow(`${name}, ${variant}`, results.flatMap(cellsOf));
    }
  }
}
