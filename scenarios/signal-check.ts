import {
  atLeast,
  atMost,
  equalRanges,
  extraRange,
  type Layer,
  meanOf,
  measured,
  NOMINAL_LEVEL,
  type PlotSpec,
  rangeError,
  type Snapshot,
  type Spectrum,
  scenario,
  spectrumOf,
  spectrumPlot,
  timeFor,
  within,
} from 'ilt-bench';
import {
  BAND_START,
  CARRIER_COUNT,
  CARRIER_SPACING,
  carrierLine,
  LINE_SPACING,
  SPEED_OF_LIGHT,
  synthesize,
} from 'ilt-bench/estimator';
import { ALL, HALVES } from './shared/layouts.js';
import { requirements } from './shared/requirements.js';

const PLANNED = new Set(ALL.flatMap((id) => Array.from({ length: CARRIER_COUNT }, (_, k) => carrierLine(id, k + 1))));
/** dB; a scope's gain and roll-off at 440 MHz are known no better. */
const SCOPE_FLATNESS = 1;
const signal = { subject: 'rig', requirement: 'SIG-1' } as const;

export default scenario({
  name: 'signal-check',
  purpose: 'What the rig puts on the cable is the ILT signal: carriers, level, period and alignment.',
  method:
    'The scope records all eight transmitters at one range, through both generators where the patch can share the reference, and then TM1 alone. A line counts as a carrier if it is within 15 dB of the strongest. Each record is retimed to the period of the signal, by at most 300 ppm. Levels are referred to the input of the receiver.',
  requirements: requirements('SIG-1', 'SIG-2', 'RNG-2'),
  needs: ['transmitters', 'scope', 'receiver'],
  labTime: () => timeFor({ scenes: 2, uploads: 1, records: 8, epochs: 20, seconds: 2 }),
  checks: {
    linesOffPlan: atMost(0, { ...signal, description: 'Carriers that are missing or on a free line' }),
    freeLineMargin: atLeast('20 dB', {
      ...signal,
      description: "Weakest carrier over the strongest free line, the generators' own carrier aside",
      hint: "Check the generators' noise and I/Q image, and the gain slope of the paths.",
    }),
    carrierLeak: atMost('-30 dB', {
      ...signal,
      description: "The generators' own carrier against the whole signal",
      hint: "Run the generators' I/Q calibration.",
    }),
    unevenness: atMost('1 dB', {
      ...signal,
      description: 'Strongest against weakest twentieth of the band, for the worst transmitter',
      hint: "Check the generators' gain slope and ripple, the cables' loss, and reflections at the switches.",
    }),
    levelError: within('3 dB', {
      ...signal,
      description: 'Level against the set one',
      hint: 'Check the losses in the rig file, or run `calibrate`.',
    }),
    periodError: within('5 ns', { ...signal, description: "From the spacing of TM1's carriers", published: '5.12 µs' }),
    alignment: within('1 ns', {
      subject: 'rig',
      requirement: 'SIG-2',
      description: "Delay against TM1, on other records than those that the generators' skew was trimmed by",
      hint: 'Check that both generators hold the shared 10 MHz.',
    }),
    rangeError: atMost('0.5 m', { requirement: 'RNG-2', description: 'Range differences, 95th percentile' }),
  },

  async run({ rig, record, report }) {
    await rig.patch?.insert({ drums: 0, on: HALVES[1] });
    await rig.transmitters.emit(equalRanges(ALL));
    const all = await rig.scope.capture(4);
    record.rangeError(rangeError((await rig.receiver.capture(20)).firmware));

    const spectrum = spectrumOf(all.snapshots);
    const centre = centreLine();
    const [planned, free] = [true, false].map((wanted) => linesOf(spectrum, (line) => PLANNED.has(line) === wanted));
    const unwanted = linesOf(spectrum, (line) => !PLANNED.has(line) && line !== centre);
    const found = new Set(carriersIn(spectrum, centre));
    record.linesOffPlan(spectrum.power.filter((_, line) => found.has(line) !== PLANNED.has(line)).length);
    record.freeLineMargin(Math.min(...planned.power) - Math.max(...unwanted.power));
    record.carrierLeak(spectrum.power[centre] - NOMINAL_LEVEL - 10 * Math.log10(ALL.length));
    record.unevenness(Math.max(...ALL.map((id) => unevenness(spectrum, id))));
    const level = meanOf(
      planned.power.map((power) => power + 10 * Math.log10(CARRIER_COUNT)),
      'dB',
    );
    record.levelError(level.minus(NOMINAL_LEVEL).widenedBy(SCOPE_FLATNESS));
    for (const id of ALL.slice(1))
      record.alignment(extraRange(all.track, [id], [1]).times(1 / SPEED_OF_LIGHT, 's'), `TM${id}`);

    await rig.transmitters.emit(equalRanges([1]));
    const { snapshots: alone } = await rig.scope.capture(1);
    const comb = carriersIn(spectrumOf(alone), centre);
    const span = comb[comb.length - 1] - comb[0];
    const period = (comb.length - 1) / (span * LINE_SPACING);
    record.periodError(measured(period, 's', period / span).minus(1 / CARRIER_SPACING));

    const timebase = all.snapshots.flatMap(({ timebaseError }) => timebaseError ?? []);
    if (timebase.length > 0)
      report.value('scopeTimebase', meanOf(timebase, ''), { description: "The scope's clock against the signal's" });
    report.plot(
      spectrumPlot({ 'Planned carriers': planned, 'Free lines': free }, 'dBm', {
        title: 'Spectrum against the carrier plan',
      }),
    );
    report.plot(envelopePlot(alone[0]));
  },
});

/** The free line that the generators are tuned to, so that their carrier leaks onto no transmitter's. */
function centreLine(): number {
  const { frequency } = synthesize([{ transmitter: 1, level: 0, paths: [{ range: 0, gain: 1, phase: 0 }] }]);
  return Math.round((frequency - BAND_START) / LINE_SPACING);
}

function carriersIn({ power }: Spectrum, centre: number): number[] {
  const floor = Math.max(...power.filter((_, line) => line !== centre)) - 15;
  return power.flatMap((level, line) => (level > floor && line !== centre ? [line] : []));
}

/** dB from the weakest to the strongest run of ten of a transmitter's carriers. */
function unevenness({ power }: Spectrum, transmitter: number): number {
  const runs = Array.from({ length: CARRIER_COUNT / 10 }, (_, run) => {
    const carriers = Array.from({ length: 10 }, (_, k) => power[carrierLine(transmitter, 10 * run + k + 1)]);
    return meanOf(carriers, 'dB').value;
  });
  return Math.max(...runs) - Math.min(...runs);
}

function linesOf({ frequency, power }: Spectrum, keep: (line: number) => boolean): Spectrum {
  return { frequency: frequency.filter((_, line) => keep(line)), power: power.filter((_, line) => keep(line)) };
}

/** The first microsecond of three successive periods, one upon the other. */
function envelopePlot({ samples, sampleRate }: Snapshot): PlotSpec {
  const times = Array.from({ length: 200 }, (_, i) => i * 5e-9);
  const peakAt = (time: number): number =>
    Math.max(
      ...Array.from(samples.subarray(Math.round(time * sampleRate), Math.round((time + 8e-9) * sampleRate)), Math.abs),
    );
  const layers = [0, 1, 2].map(
    (n): Layer => ({
      kind: 'line',
      label: `From ${(n * 5.12).toFixed(2)} µs`,
      x: times.map((time) => time * 1e6),
      y: times.map((time) => peakAt(time + n / CARRIER_SPACING)),
    }),
  );
  return {
    title: "TM1's envelope repeats every 5.12 µs",
    x: { label: 'Time in the period (µs)' },
    y: { label: 'Envelope (scope units)' },
    layers,
  };
}
