// Calibration is a scenario like any other, so it is as safe and leaves the same evidence.
import { type Measurement, unavailable } from '../../reports/verdicts/measurement.js';
import { meanOf } from '../../reports/verdicts/sampling.js';
import { CARRIER_COUNT, carrierLine } from '../../src/signal/plan.js';
import type { MeasuredPath, PathCalibration } from '../rigs/calibration.js';
import type { Cable, RigDescription } from '../rigs/description.js';
import { within } from '../scenario/checks.js';
import type { LeveledSnapshot } from '../scenario/controls/scope.js';
import { extraRange } from '../scenario/measures/ranges.js';
import { spectrumOf } from '../scenario/plots/signal.js';
import { type Scenario, scenario } from '../scenario/scenario.js';
import { equalRanges, NOMINAL_LEVEL, totalLevel } from '../scenario/tracks/scene.js';

export type MeasuredPaths = Pick<PathCalibration, 'chains' | 'drums'>;

export const CALIBRATION = 'calibrate';

/** Starts of the generators for the drums, and scope records for a chain's loss. */
const [REPEATS, LEVEL_RECORDS] = [5, 3];
/** What repeating a measurement does not show, expanded: connectors and reflections in m, and the scope's gain and linearity in dB. */
const ALLOWANCE = { length: 0.02, level: 1, step: 0.2 };
const NO_DELAY = "it cannot be told from its generator's trigger latency, and is trimmed with that after each start";
const hint = 'That is another cable than the rig file states: mend the wiring or the file.';

/** The scenario for a rig, which fills `paths` as it runs. */
export function calibrationScenario(
  { chains, patch }: Pick<RigDescription, 'chains' | 'patch'>,
  paths: MeasuredPaths,
): Scenario {
  return scenario({
    name: CALIBRATION,
    purpose: "Measures each path's delay and loss.",
    method:
      'The scope records TM1 through the first chain and TM2 through the path under test. A drum is the step from the path without it, while the generators play on. All drums are measured several times, with a new start each time, so that their scatter holds whatever a start changes. A chain keeps its stated delay: on one reference the skew is trimmed after each start, and on two a clock term absorbs it.',
    needs: patch ? ['transmitters', 'scope', 'patch'] : ['transmitters', 'scope'],
    checks: {
      lengthChange: within('5 m', { subject: 'rig', description: 'Measured minus stated electrical length', hint }),
      lossChange: within('6 dB', { subject: 'rig', description: 'Measured minus stated loss', hint }),
    },

    async run({ rig, record, report }) {
      const adjust = (
        label: string,
        stated: Cable,
        length: Measurement | undefined,
        loss: Measurement,
      ): MeasuredPath => {
        record.lengthChange(length ?? unavailable(NO_DELAY), label);
        record.lossChange(loss, label);
        const electricalLength = stated.electricalLength + (length?.value ?? 0);
        const uncertainty = length ? length.widenedBy(ALLOWANCE.length).above : stated.uncertainty;
        return { electricalLength, uncertainty, loss: stated.loss + loss.value, lossUncertainty: loss.above };
      };
      for (const [chain, { name, cable }] of chains.entries()) {
        await rig.transmitters.emit({ signals: [{ transmitter: 1, range: 100, level: NOMINAL_LEVEL, chain }] });
        const { snapshots } = await rig.scope.capture(LEVEL_RECORDS);
        const loss = meanOf(shortfalls(snapshots, 1), 'dB').widenedBy(ALLOWANCE.level);
        paths.chains.push(adjust(`chain ${name}`, cable, undefined, loss));
      }

      /** For no drum, one, two and so on: by how much the path is longer and weaker than stated. */
      const sweep = async (drumCount: number): Promise<{ length: number; loss: number }[]> => {
        const excesses = [];
        await rig.transmitters.off();
        for (let drums = 0; drums <= drumCount; drums++) {
          const inserted = await rig.patch.insert({ drums, on: [2] });
          await rig.transmitters.emit(equalRanges([1, 2]));
          const { track, snapshots } = await rig.scope.capture(1);
          const length = extraRange(track, [2], [1]).value - inserted.electricalLength.value;
          excesses.push({ length, loss: shortfalls(snapshots, 2)[0] });
        }
        return excesses;
      };
      const drums = patch?.drums ?? [];
      const sweeps: Awaited<ReturnType<typeof sweep>>[] = [];
      while (drums.length > 0 && sweeps.length < REPEATS) sweeps.push(await sweep(drums.length));
      for (const [i, drum] of drums.entries()) {
        const step = (part: 'length' | 'loss', unit: string): Measurement =>
          meanOf(
            sweeps.map((excesses) => excesses[i + 1][part] - excesses[i][part]),
            unit,
          );
        paths.drums.push(
          adjust(`drum ${i + 1}`, drum, step('length', 'm'), step('loss', 'dB').widenedBy(ALLOWANCE.step)),
        );
      }
      report.table({ title: 'Measured paths', columns: PATH_COLUMNS, rows: pathRows(chains, paths) });
    },
  });
}

export const PATH_COLUMNS = ['Path', 'Electrical length (m)', '± (m)', 'Loss (dB)', '± (dB)'];

export function pathRows(stated: RigDescription['chains'], { chains, drums }: MeasuredPaths): (string | number)[][] {
  const row = (name: string, path: MeasuredPath): (string | number)[] => [
    name,
    ...[path.electricalLength, path.uncertainty, path.loss, path.lossUncertainty].map((value) =>
      Number(value.toFixed(3)),
    ),
  ];
  return [
    ...chains.map((path, i) => row(`chain ${stated[i].name}`, path)),
    ...drums.map((path, i) => row(`drum ${i + 1}`, path)),
  ];
}

/** For each record, the dB by which one transmitter's level is below the one that was set. */
function shortfalls(snapshots: readonly LeveledSnapshot[], transmitter: number): number[] {
  return snapshots.map((snapshot) => {
    const { power } = spectrumOf([snapshot]);
    return (
      NOMINAL_LEVEL -
      totalLevel(Array.from({ length: CARRIER_COUNT }, (_, k) => power[carrierLine(transmitter, k + 1)]))
    );
  });
}
