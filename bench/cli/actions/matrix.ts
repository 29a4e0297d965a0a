import { mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import { EXIT } from '../../../reports/verdicts/exit-codes.js';
import { InputError } from '../../../src/errors.js';
import { loadRig } from '../../loading/rig.js';
import { builtInScenarios } from '../../loading/scenarios.js';
import { matrixCases } from '../../matrix/cases.js';
import { MARKS, runCase } from '../../matrix/run-case.js';
import { print } from '../terminal/terminal.js';

interface MatrixFlags {
  rig: string;
  seeds?: number;
  quick?: boolean;
  jobs?: number;
  out?: string;
}

const LABEL_WIDTH = 28;

export async function matrix({
  rig,
  quick = false,
  seeds = quick ? 1 : 20,
  jobs = availableParallelism(),
  out,
}: MatrixFlags): Promise<void> {
  const { virtual, receiver } = (await loadRig(rig)).description;
  if (!virtual || receiver.dut)
    throw new InputError('the matrix needs a rig file with `virtual: true` and no `receiver.dut`');
  const names = builtInScenarios().map(({ scenario }) => scenario.name);
  const cases = matrixCases(seeds, quick);
  const folder = out ?? mkdtempSync(join(tmpdir(), 'ilt-matrix-'));
  for (const [i, name] of names.entries()) print(`${' '.repeat(LABEL_WIDTH)}${'| '.repeat(i)}${name}`);

  let wrong = 0;
  const waiting = cases.values();
  const work = async (): Promise<void> => {
    for (const one of waiting) {
      const { marks, code, problem } = await runCase(one, rig, join(folder, one.label.replace(/\W+/g, '-')), names);
      if (problem) wrong++;
      print(
        `${one.label.padEnd(LABEL_WIDTH)}${marks.join(' ')}  exit ${code}  ${problem ? `WRONG: ${problem}` : 'as it must be'}`,
      );
    }
  };
  try {
    await Promise.all(Array.from({ length: jobs }, work));
  } finally {
    if (!out) rmSync(folder, { recursive: true, force: true });
  }
  print(
    `\n${Object.entries(MARKS)
      .map(([verdict, mark]) => `${mark} ${verdict}`)
      .join('   ')}`,
  );
  print(`${cases.length - wrong} of ${cases.length} cases are as they must be.`);
  process.exitCode = wrong === 0 ? EXIT.pass : EXIT.fail;
}
