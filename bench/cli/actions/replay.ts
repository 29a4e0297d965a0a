import { existsSync, realpathSync } from 'node:fs';
import { isAbsolute, relative, sep } from 'node:path';
import { readRun, runDirectory } from '../../../reports/record/read.js';
import { EXIT } from '../../../reports/verdicts/exit-codes.js';
import { InputError } from '../../../src/errors.js';
import { builtInScenarios, loadScenarios } from '../../loading/scenarios.js';
import { replayScenario, verdictProblem } from '../../replay/replay.js';
import { VERSION } from '../../support/package.js';
import { print, warn } from '../terminal/terminal.js';

export async function replay(path: string, { scenario: files = [] }: { scenario?: string[] }): Promise<void> {
  const [dir, run] = [runDirectory(path), readRun(path)];
  for (const file of files.filter((one) => existsSync(one))) {
    const way = relative(realpathSync(dir), realpathSync(file));
    if (way.split(sep)[0] === '..' || isAbsolute(way)) continue;
    throw InputError.at(
      file,
      undefined,
      'code in the run folder is never executed; read it, and name a copy kept elsewhere',
    );
  }
  const code = [...(files.length > 0 ? await loadScenarios(files) : []), ...builtInScenarios()];
  if (run.bench.version !== VERSION) warn(`the run was made by version ${run.bench.version}, and this is ${VERSION}`);

  let troubled = 0;
  for (const stored of run.scenarios) {
    const { id, recomputed, problems, notes } = await replayScenario(dir, run, stored, code);
    const state = problems.length > 0 ? 'DIFFERS' : 'same';
    print(
      `${(problems.length > 0 && recomputed === 0 ? 'NOT DONE' : state).padEnd(9)}${id}: ${recomputed} values recomputed`,
    );
    for (const line of [...problems, ...notes]) print(`         ${line}`);
    if (problems.length > 0) troubled++;
  }
  const overall = verdictProblem(run);
  if (overall) print(`DIFFERS  ${overall}`);
  const confirmed = troubled === 0 && !overall;
  print(
    confirmed ? `\nThe replay confirms the run's verdict: ${run.verdict}.` : '\nThe replay does not confirm the run.',
  );
  process.exitCode = confirmed ? EXIT.pass : EXIT.fail;
}
