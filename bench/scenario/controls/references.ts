// An oscillator ages, so the offset that the rig file states is trusted only where nothing can measure it.
import { type Measurement, measured } from '../../../reports/verdicts/measurement.js';
import type { RigFacts } from '../../rigs/facts.js';
import { driftOf, rangeOffset } from '../measures/clocks.js';
import { NOMINAL_LEVEL } from '../tracks/scene.js';
import type { TrackEpoch } from '../tracks/track.js';
import { canListen, listen } from './listening.js';
import type { Stage } from './stage.js';
import { PATCHED_CHAIN } from './state/patch-panel.js';
import { clockControl, offsetByCounter } from './timing.js';
import { transmittersControl } from './transmitters.js';

const READINGS = 6;
/** Expanded and assumed: how far a free oscillator wanders during a scenario, and how far an OCXO ages in a year. */
const [WANDER, OCXO_AGEING] = [1e-10, 5e-8];

export interface References {
  /**
   * The second chain's fractional frequency against the first's. It is measured just before a scenario that has
   * `references` among its needs. Otherwise it is the stated one, with an uncertainty that allows for age.
   */
  readonly offset: Measurement;
}

export function referencesControl(stage: Stage): References {
  return {
    get offset() {
      return stage.referenceOffset.measured ?? statedOffset(stage.facts);
    },
  };
}

function statedOffset({ chains }: RigFacts): Measurement {
  const [first, second] = chains.map(({ reference: { frequencyOffset, frequencyUncertainty, kind } }) =>
    measured(frequencyOffset, '', frequencyUncertainty, 'Stated frequency of a reference').widenedBy(
      kind === 'ocxo' ? OCXO_AGEING : 0,
      'Ageing of an OCXO',
    ),
  );
  return second.minus(first);
}

/** The offset by the counter, or else from the signal. It leaves RF off. */
export async function measureOffset(stage: Stage): Promise<Measurement> {
  if (stage.facts.counter) return (await offsetByCounter(stage)).widenedBy(WANDER);
  return canListen(stage.facts) ? (await bySignal(stage)).widenedBy(WANDER) : statedOffset(stage.facts);
}

async function bySignal(stage: Stage): Promise<Measurement> {
  const transmitters = transmittersControl(stage);
  const ids = stage.transmitters;
  const signals = [0, PATCHED_CHAIN].map((chain) => ({
    transmitter: ids[chain],
    range: 100,
    level: NOMINAL_LEVEL,
    chain,
  }));
  await transmitters.emit({ signals });
  const epochs: TrackEpoch[] = [];
  for (let reading = 0; reading < READINGS; reading++) {
    epochs.push(...(await listen(stage)));
    await clockControl(stage).wait(1);
  }
  await transmitters.off();
  return driftOf(rangeOffset({ label: '', epochs, lacks: {} }, ids[0], ids[1]));
}
