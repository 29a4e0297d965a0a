// Calibration is a scenario like any other, so it is as safe and leaves the same evidence.
import { type Measurement, unavailable } from '../../reports/verdicts/measurement.js';
import { meanOf } from '../../reports/verdicts/sampling.js';
import { CARRIER_COUNT, carrierLine } from '../../src/signal/plan.js';
import type { MeasuredPath, PathCalibration } from '../rigs/calibration.js';
import type { Cable, RigDescription } from '../rigs/description.js';
import { within } from '../scenario/checks.js';
import type { ScopeControl } from '../scenario/controls/scope.js';
import { extraRange } from '../scenario/measures/ranges.js';
import { spectrumOf } from '../scenario/plots/signal.js';
import { type Scenario, scenario } from '../scenario/scenario.js';
import { equalRanges, NOMINAL_LEVEL, totalLevel } from '../scenario/tracks/scene.js';
import type { Track } from '../scenario/tracks/track.js';

export type MeasuredPaths = Pick<PathCalibration, 'chains' | 'drums'>;

export const CALIBRATION = 'calibrate';

const RECORDS = 6;
/** What repeating a measurement does not show, expanded: connectors in m, and the scope's gain and linearity in dB. */
const ALLOWANCE = { length: 0.01, level: 1, step: 0.2 };
const NO_DELAY = 'it is the datum, or has a clock of its own';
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
      "The scope records TM1 through the first chain and TM2 through the path under test. The first chain's cable is the datum for delay, since only differences matter. A drum is the step from the path without it. A chain that cannot share the first one's reference keeps its stated delay, which its clock term absorbs.",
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
      const throughDrums = async (drums: number): Promise<{ excess: Measurement; loss: Measurement }> => {
        const inserted = await rig.patch.insert({ drums, on: [2] });
        await rig.transmitters.emit(equalRanges([1, 2]));
        const { track, loss } = await observe(rig.scope, 2);
        return { excess: extraRange(track, [2], [1]).minus(inserted.electricalLength.value), loss };
      };

      const losses: Measurement[] = [];
      for (const chain of chains.keys()) {
        await rig.transmitters.emit({ signals: [{ transmitter: 1, range: 100, level: NOMINAL_LEVEL, chain }] });
        losses.push((await observe(rig.scope, 1)).loss.widenedBy(ALLOWANCE.level));
      }
      let before = patch && (await throughDrums(0));
      const lengths = [undefined, before?.excess];
      paths.chains = chains.map(({ name, cable }, i) =>
        adjust(`chain ${name}`, i === 0 ? { ...cable, uncertainty: 0 } : cable, lengths[i], losses[i]),
      );
      for (const [i, drum] of patch?.drums.entries() ?? []) {
        const after = await throughDrums(i + 1);
        const loss = after.loss.minus(before?.loss ?? 0).widenedBy(ALLOWANCE.step);
        paths.drums.push(adjust(`drum ${i + 1}`, drum, after.excess.minus(before?.excess ?? 0), loss));
        before = after;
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

/** The scope's ranges, and how far one transmitter's level is below the one that was set. */
async function observe(scope: ScopeControl, transmitter: number): Promise<{ track: Track; loss: Measurement }> {
  const { track, snapshots } = await scope.capture(RECORDS);
  const shortfalls = snapshots.map((snapshot) => {
    const { power } = spectrumOf([snapshot]);
    return (
      NOMINAL_LEVEL -
      totalLevel(Array.from({ length: CARRIER_COUNT }, (_, k) => power[carrierLine(transmitter, k + 1)]))
    );
  });
  return { track, loss: meanOf(shortfalls, 'dB') };
}
