// A path's evidence is the drop in cost that it brings, in noise powers. Noise alone exceeds an evidence of E with
// a probability of about 3 exp(−E) for each cell searched.
import { DelaySearch } from './delay-search';
import { CELL, MOST_PATHS, PathModel } from './path-model';
import { CARRIERS } from './plan';
import { Complexes, TURN } from './vectors';

/** The score at which a peak is tried, and the evidence with which it stays as an echo. */
const WORTH_TRYING = 12.0;
export const ECHO_EVIDENCE = 7.0;
/** The evidence for a path that could lie anywhere: a false one in a million. */
export const SURE_EVIDENCE = 22.0;
/** The evidence for a first path within 2, and within 4, cells ahead of several others. */
const ADJACENT_EVIDENCE = 9.0;
const NEARBY_EVIDENCE = 14.0;

/** A first path with less than this share of the power within two cells may only be making up for a poor fit. */
const WEAK = 0.3;
/** Filters' ripple makes false early paths of up to −26 dB beside a path, and of up to −34 dB further off. */
const FAINTEST_BESIDE = 2.5e-3;
const FAINTEST = 4e-4;
/** The fit goes no deeper than this below the signal; with many paths, less deep. */
const DEPTH = 1e-6;
const CROWDED_DEPTH = 1e-4;
/** So many paths suggest that there are more than the band resolves. */
export const CROWD = 8;

/** A fit ends when a step promises less than this share of the cost: rough while paths are added, then fine. */
const ROUGH = 0.01;
const FINE = 0.05 / CARRIERS;

/** Finds the paths in a folded response one by one, and makes sure of the first. */
export class PathFinder {
  model: PathModel;

  private singleDelay: f64 = 0;
  private trial: PathModel;
  private search: DelaySearch = new DelaySearch();
  private power: f64 = 0;

  constructor(private response: Complexes) {
    this.model = new PathModel(response);
    this.trial = new PathModel(response);
  }

  /** False if there is only noise. */
  find(): bool {
    this.clear();
    const silentCost = this.model.cost;
    if (!this.addPath()) return false;
    this.singleDelay = this.model.delays[0];
    const singleCost = this.model.cost;
    while (this.model.count < MOST_PATHS && this.addPath());

    if (this.model.count > 1 && this.evidence(singleCost, this.model) < SURE_EVIDENCE) this.keepSinglePath();
    this.dropStrays();
    this.model.refine(FINE, 20);
    this.dropDoubtfulFirsts();
    for (let round = 0; round < 2 && this.respaceCrowd(); round++) this.dropDoubtfulFirsts();
    return this.evidence(silentCost, this.model) > SURE_EVIDENCE + ECHO_EVIDENCE * (this.model.count - 1);
  }

  /** Finds only as many paths as leave `unexplained` power per carrier. False if `most` do not. */
  findStrongest(unexplained: f64, most: i32): bool {
    this.clear();
    while (this.model.count < most && this.addPath()) {
      this.refit();
      if (this.model.residualPower() < unexplained) return true;
    }
    return false;
  }

  /** Adds a path if it explains more than this share of the power. */
  addPathAbove(share: f64): bool {
    return this.addPath(max(ECHO_EVIDENCE, (share * CARRIERS * this.power) / this.noise(this.model)));
  }

  /** Fits the same paths to the response as it is now. */
  refit(): void {
    this.model.solve();
    this.model.refine(FINE, 20);
  }

  /** The best fit of one path, valid until the next call. */
  singlePath(): PathModel {
    this.trial.count = 0;
    this.trial.append(this.singleDelay);
    this.trial.solve();
    this.trial.refine(FINE, 20);
    return this.trial;
  }

  keepSinglePath(): void {
    this.singlePath();
    this.adoptTrial();
  }

  /** The noise power that evidence is counted in. */
  noise(model: PathModel): f64 {
    const depth = model.count < CROWD ? DEPTH : CROWDED_DEPTH;
    return max(depth * this.power, model.residualPower());
  }

  private clear(): void {
    this.power = this.response.energy(CARRIERS) / CARRIERS;
    this.model.count = 0;
    // As if each amplitude were drawn with the power of the whole signal.
    this.model.ridge = max(this.search.noisePower(this.response) / this.power, DEPTH);
    this.model.solve();
  }

  private evidence(costWithout: f64, model: PathModel): f64 {
    return (costWithout - model.cost) / this.noise(model);
  }

  private addPath(needed: f64 = ECHO_EVIDENCE): bool {
    const delay = this.search.strongest(this.model);
    if (!(this.search.score > WORTH_TRYING * this.noise(this.model))) return false;
    const trial = this.trial;
    trial.copyDelays(this.model);
    trial.append(delay);
    trial.solve();
    trial.refine(ROUGH, 4);
    if (!(this.evidence(this.model.cost, trial) > needed)) return false;
    this.adoptTrial();
    return true;
  }

  /** A lone peak of noise would break the longest silence in two, and so change which path comes first. */
  private dropStrays(): void {
    for (let path = this.model.count - 1; path >= 0 && this.model.count > 1; path--) {
      const model = this.model;
      if (model.clearance(path) < 4 * CELL || model.worth(path) > SURE_EVIDENCE * this.noise(model)) continue;
      this.trial.copyDelays(model, path);
      this.trial.solve();
      this.adoptTrial();
    }
  }

  /** Drops the earliest path for as long as the others, refitted, do nearly as well without it. */
  private dropDoubtfulFirsts(): void {
    while (this.model.count > 1) {
      const model = this.model;
      const first = model.earliest();
      const needed = neededEvidence(model, first);
      const standsAlone = model.nextLag(first) > 2 * CELL;
      if (standsAlone && model.worth(first) > 2 * needed * this.noise(model)) return;
      this.trial.copyDelays(model, first);
      this.trial.solve();
      this.trial.refine(ROUGH, 10);
      if (this.evidence(this.trial.cost, model) > needed) return;
      this.adoptTrial();
      this.model.refine(FINE, 20);
    }
  }

  /**
   * In a crowd the fit can settle with a hole among the paths, and make up for it with false ones ahead of them. So
   * a doubtful start is tried again: a little later, with close pairs thinned and holes filled.
   */
  private respaceCrowd(): bool {
    const model = this.model;
    const first = model.earliest();
    if (model.count < CROWD) return false;
    if (model.relativePower(first, 2.5 * CELL) > WEAK && model.nextLag(first) > 0.6 * CELL) return false;
    const trial = this.trial;
    spaceEvenly(model, first, trial);
    trial.solve();
    trial.refine(FINE, 20);
    const startsLater = trial.delays[trial.earliest()] > model.delays[first];
    if (!(this.evidence(trial.cost, model) < (startsLater ? ADJACENT_EVIDENCE : 0))) return false;
    this.adoptTrial();
    return true;
  }

  private adoptTrial(): void {
    const model = this.model;
    this.model = this.trial;
    this.trial = model;
  }
}

function neededEvidence(model: PathModel, first: i32): f64 {
  if (model.relativePower(first, TURN) < FAINTEST) return Infinity;
  // Two paths that all but cancel each other are as faint as their sum.
  if (model.nextLag(first) < 0.5 * CELL && model.shareWithin(first, CELL) < FAINTEST) return Infinity;
  if (model.relativePower(first, 1.5 * CELL) < FAINTEST_BESIDE) return Infinity;
  const lead = model.count > 2 ? model.nextLag(first) / CELL : Infinity;
  const evidence = lead < 2 ? ADJACENT_EVIDENCE : lead < 4 ? NEARBY_EVIDENCE : SURE_EVIDENCE;
  return evidence * Math.sqrt(max(1, WEAK / model.relativePower(first, 2 * CELL)));
}

/** Gives `spaced` the delays of `model` from 0.4 cells after its first, 0.5 to 1.1 cells apart within a cluster. */
function spaceEvenly(model: PathModel, first: i32, spaced: PathModel): void {
  const start = model.delays[first];
  let previous = 0.4 * CELL;
  spaced.count = 0;
  spaced.append(start + previous);
  for (let next = model.nextLag(first, previous + 0.5 * CELL); next < TURN; ) {
    const gap = next - previous;
    const parts = gap < 4 * CELL ? i32(Math.ceil(gap / (1.1 * CELL))) : 1;
    for (let part = 1; part <= parts && spaced.count < MOST_PATHS; part++) {
      spaced.append(start + previous + (gap * part) / parts);
    }
    previous = next;
    next = model.nextLag(first, previous + 0.5 * CELL);
  }
}
