// Shorter than the defaults, which `npm start` runs.
export const SHORT = {
  'cable-delay': { drums: 2 },
  'two-reference': { epochs: 100 },
  'long-baseline': { epochs: 9 },
  'oscillator-drift': { spans: 1 },
  'sync-loss': { epochs: 60 },
  interference: { strengths: [0, 20, 53] },
  geometry: { arcs: [80] },
  'max-range': { epochs: 6 },
  building: { share: 0.1, stride: 4 },
};

/** The same for `--param` and `planScenarios`. */
export const SHORT_PARAMS = Object.entries(SHORT).flatMap(([scenario, params]) =>
  Object.entries(params).map(([name, value]) => `${scenario}.${name}=${value}`),
);
