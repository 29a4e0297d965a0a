import { sum } from '../../numerics/statistics.js';
import { ErrorLearner } from './error-learner.js';
import { type ErrorModel, scaleOf } from './error-model.js';
import type { Explanation } from './explanations.js';
import { modelOfEpoch } from './hypothesis.js';
import type { PlaceMemory } from './place-memory.js';
import type { RobustFit } from './robust-fit.js';

/** Learning starts afresh when so many of the recent epochs needed a scale of their own. */
const RECENT = 8;
const CHANGED = 5;
/** The model is put to the test when its scale has grown by this factor, for that may be a fault creeping in. */
const GROWTH = 1.5;
/** And when the residuals of so many epochs in a row were under this share of the scale. */
const QUIET_EPOCHS = 8;
const QUIET = 0.15;
/** m. Below this scale there is nothing to gain. */
const EXACT = 0.3;

/** Keeps the error model, and notices when conditions have changed so much that it must be learnt again. */
export class ErrorHistory {
  private learner: ErrorLearner | undefined;
  private recent: { fit: RobustFit; ownScale: boolean }[] = [];
  private quietEpochs = 0;
  private testedScale = Infinity;
  /** Whether the next epoch deserves a thorough search even if the model explains it. */
  inDoubt = false;

  constructor(private readonly place: PlaceMemory) {}

  get model(): ErrorModel | undefined {
    return this.learner?.model;
  }

  /** With which the scale of an explanation's errors is known. Their lasting part is seen anew only at a new place. */
  degreesOfFreedomOf({ fit, ownScale }: Explanation): number {
    const ofEpoch = Math.max(fit.adjustment.redundancy, 2);
    if (!this.learner || ownScale) return ofEpoch;
    const { share, places } = this.place;
    // Satterthwaite's approximation
    return Math.min(
      this.learner.degreesOfFreedom,
      1 / ((1 - share) ** 2 / this.learner.degreesOfFreedom + share ** 2 / (places * ofEpoch)),
    );
  }

  record(fit: RobustFit, ownScale: boolean): void {
    this.recent.push({ fit, ownScale });
    if (this.recent.length > RECENT) this.recent.shift();
    this.quietEpochs = isQuiet(fit) ? this.quietEpochs + 1 : 0;
    const changed = this.recent.filter((epoch) => epoch.ownScale);
    const scale = scaleOf(fit.model, fit.adjustment.rows[0].measurement);
    const hasGrown = scale > GROWTH * this.testedScale;
    if (hasGrown || scale < this.testedScale) this.testedScale = scale;
    this.inDoubt = changed.length > 0 || hasGrown || this.quietEpochs % QUIET_EPOCHS === QUIET_EPOCHS - 1;
    if (!this.learner || changed.length >= CHANGED) this.restart(this.learner ? changed : this.recent);
    else this.learner.learn(fit);
  }

  private restart(epochs: readonly { fit: RobustFit }[]): void {
    this.learner = new ErrorLearner(modelOfEpoch(epochs[epochs.length - 1].fit.adjustment), this.place);
    for (const { fit } of epochs) this.learner.learn(fit);
    this.recent = [];
    this.quietEpochs = 0;
  }
}

function isQuiet({ adjustment, model }: RobustFit): boolean {
  const rows = adjustment.rows.filter((row) => row.used);
  const centre = sum(rows.map((row) => row.residual)) / rows.length;
  const scale = scaleOf(model, rows[0].measurement);
  const squares = sum(rows.map((row) => ((row.residual - centre) / scale) ** 2));
  return scale > EXACT && squares < QUIET ** 2 * adjustment.redundancy;
}
