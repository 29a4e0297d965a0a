// How far a virtual rig's parts are from ideal. Only the simulator reads these; the bench has to measure them.

export interface Figure {
  /** Empty for a pure number. */
  unit: string;
  /** On every virtual rig that does not state its own. */
  usual: number;
  /** The imperfection has no effect at this value. */
  ideal: number;
  range: [min: number, max: number];
  meaning: string;
}

const figure = (usual: number, unit: string, range: Figure['range'], meaning: string, ideal = 0): Figure => ({
  unit,
  usual,
  ideal,
  range,
  meaning,
});
/** dB; a ratio so small that it stands for none. */
const NONE = -300;

/** docs/virtual-rig.md gives the source of each figure, or marks it as assumed. */
export const FIGURES = {
  startJitter: figure(5e-9, 's', [0, 1e-5], 'A waveform starts up to this long after its trigger, anew each time'),
  triggerSkew: figure(100e-9, 's', [-1e-5, 1e-5], "Each chain's generator starts this much later than the one before"),
  uploadTime: figure(1.5, 's', [0, 600], 'An upload takes from a fifth of this to all of it'),
  commandTime: figure(2e-3, 's', [0, 10], 'Each setting of a generator, a switch or the attenuator takes this long'),
  relayTime: figure(20e-3, 's', [0, 10], "A switch's contacts are open for this long after it has answered"),
  relockTime: figure(1, 's', [0, 600], 'A generator runs on its crystal for this long after its reference changes'),
  ocxoAgeing: figure(5e-9, '', [-1e-5, 1e-5], 'Fractional frequency that an OCXO has gained since it was stated'),
  scopeTimebase: figure(10e-6, '', [-1e-3, 1e-3], "Fractional frequency error of the scope's sample clock"),
  scopeSetUpTime: figure(0.45, 's', [0, 600], 'Before a record the scope takes from a third of this to all of it'),
  gainSlope: figure(0.4, 'dB', [-20, 20], "A generator's gain falls by this much over the band"),
  gainRipple: figure(0.1, 'dB', [0, 6], "A generator's gain swings by this much either way, every 25 MHz"),
  lossExponent: figure(0.5, '', [0, 10], "A cable's loss in dB grows with this power of the frequency"),
  switchReflection: figure(-23, 'dB', [NONE, -3], 'What each switch of a drum reflects', NONE),
  generatorNoise: figure(-135, 'dB', [NONE, -60], "A generator's noise in 1 Hz, against its output", NONE),
  carrierLeak: figure(-50, 'dB', [NONE, 0], "A generator's bare carrier, against its output", NONE),
  image: figure(-50, 'dB', [NONE, -6], "The mirror image of a generator's spectrum, against its output", NONE),
  compressionPoint: figure(-22, 'dBm', [-90, 300], 'The sine at which the receiver has lost 1 dB of gain', 300),
};

export type Imperfections = Record<keyof typeof FIGURES, number>;

export function imperfectionsAt(choice: 'usual' | 'ideal'): Imperfections {
  return Object.fromEntries(Object.entries(FIGURES).map(([name, row]) => [name, row[choice]])) as Imperfections;
}
