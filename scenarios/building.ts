import {
  atMost,
  availability,
  delayed,
  delayProfilePlot,
  errorDistributionPlot,
  fixError,
  fixesWithin,
  fixScatter,
  heightError,
  inChains,
  join,
  type Layer,
  mapPlot,
  type Observed,
  type PlotSpec,
  rangeError,
  type Scene,
  scenario,
  sceneAt,
  solveAgain,
  type Track,
  walkThrough,
} from 'ilt-bench';
import { indoorChannel, pressureAt } from 'ilt-bench/estimator';
import { ALL, HALVES, near } from './shared/layouts.js';
import { requirements, WATCHED, watched } from './shared/requirements.js';

/** dBm at each transmitter's antenna. */
const POWER = 10;
/** Pa at the reference barometer, and the noise of a reading: about 0.17 m. */
const [PRESSURE, PRESSURE_NOISE] = [95_000, 2];
const EPOCHS_AT_POINT = 4;

export default scenario({
  name: 'building',
  purpose:
    'A walk through surveyed points on several floors is followed, with one chain, a 50 m extension and two oscillators.',
  method:
    "The receiver walks through the points of the rig's site, a step every two seconds. The channel has the direct ray, a reflection off each wall and scattering from furniture, all weakened and delayed by walls and floors, and bound to the place. Height comes from the barometers. The model is not fitted to the published buildings. A first, clean capture checks the rig, and a second has an echo twice as strong as the direct path.",
  requirements: requirements('POS-3', 'POS-4', 'RNG-4', ...WATCHED),
  needs: ['transmitters', 'references', 'site', 'receiver'],
  params: { stride: 1.5, furniture: 1 },
  paramRanges: { stride: { min: 0.1 } },
  timeout: 7200,
  checks: {
    firstPathError: atMost('0.5 m', {
      requirement: 'RNG-4',
      description: 'Range differences under a stronger echo, 95th percentile',
    }),
    fixError: atMost('5 m', {
      requirement: 'POS-3',
      description: 'Horizontal error, 95th percentile',
      published: 'a few metres with one chain',
    }),
    heightError: atMost('1.5 m', { requirement: 'POS-4', description: 'Height error, 95th percentile' }),
    benchRangeError: atMost('0.5 m', {
      subject: 'rig',
      description: "Clean range differences from the receiver's samples",
    }),
    ...watched,
  },

  async run({ rig, params, record, report, random }) {
    const barometerHeight = rig.site.layout.barometerHeight ?? 0;
    const [one, two] = [[ALL], HALVES].map((split) => inChains({ ...rig.site.layout, barometerHeight }, split));
    const [first] = rig.site.points;
    const { start } = near(one, first);

    await rig.receiver.configure(near(one, first));
    await rig.transmitters.emit(sceneAt(one, first));
    record.benchRangeError(rangeError((await rig.receiver.capture(15)).bench));
    await rig.transmitters.emit(withEchoes(sceneAt(one, first)));
    const echoes = await rig.receiver.capture(15, { keepSamples: true });
    record.firstPathError(rangeError(echoes.firmware));
    for (const snapshot of echoes.snapshots.slice(0, 1)) {
      const caption = 'TM1 has an echo 30 m late and twice as strong as the direct path; TM2 has none.';
      report.plot(
        delayProfilePlot(snapshot, echoes.bench.epochs[0].ranges.slice(0, 2), rig.receiver.replica, { caption }),
      );
    }

    const options = { level: POWER, channel: indoorChannel(one, params.furniture).paths };
    const walks: Record<string, Observed> = {};
    for (const { label, told, played, extension } of [
      { label: 'one chain', told: one, played: one, extension: 0 },
      { label: '50 m extension', told: two, played: one, extension: 50 },
      { label: 'two oscillators', told: two, played: two, extension: 0 },
    ]) {
      const steps: Observed[] = [];
      await rig.receiver.configure({ site: told, start });
      for (const { position, surveyed } of walkThrough(rig.site.points, params.stride)) {
        const pressure = pressureAt(position.z - barometerHeight, PRESSURE);
        await rig.receiver.setPressures({ receiver: random.normal(pressure, PRESSURE_NOISE), reference: PRESSURE });
        await rig.transmitters.emit(delayed(sceneAt(played, position, options), HALVES[0], extension));
        steps.push(await rig.receiver.capture(surveyed ? EPOCHS_AT_POINT : 1));
      }
      walks[label] = join(steps);
      const { firmware } = walks[label];
      record.fixError(fixError(firmware), label);
      record.heightError(heightError(firmware), label);
      report.value(`scatter (${label})`, fixScatter(firmware), {
        description: 'Firmware, rms horizontal error',
        better: 'lower',
      });
    }

    const { firmware, bench } = walks['two oscillators'];
    const setup = { site: two, start };
    const perEpoch = solveAgain(bench, setup, { clocks: 'per-epoch', label: 'two oscillators, per epoch' });
    const classic = { profile: 'classic', ambiguity: 'rounding' } as const;
    const asPublished = solveAgain(bench, setup, { ...classic, label: 'two oscillators, published least squares' });
    const compared = [
      ...Object.entries(walks).map(([label, walk]) => ({ ...walk.bench, label })),
      perEpoch,
      asPublished,
    ];
    report.value('publishedFixesWithin', fixesWithin(asPublished, 5), {
      description: 'Two oscillators, published least squares: epochs with a fix within 5 m',
      published: '10 to 30 m worse than with one chain',
    });
    report.table({
      title: 'Horizontal error of the bench estimator',
      caption: 'A missing fix counts as a miss, so a percentile may have no value.',
      columns: ['Walk', 'Epochs with a fix (%)', 'Median (m)', '95th percentile (m)'],
      rows: compared.map((track) => [
        track.label,
        availability(track).value,
        fixError(track, 50).value,
        fixError(track).value,
      ]),
    });
    const caption = 'With two oscillators; all floors, one upon the other.';
    report.plot(mapPlot({ ...two, transmitters: [] }, [firmware], { title: 'The walk', caption }));
    report.plot(
      errorDistributionPlot(compared, 5, { caption: 'Bench estimator. Clocks are tracked unless said otherwise.' }),
    );
    report.plot(heightPlot(firmware));
  },
});

function withEchoes(scene: Scene): Scene {
  const paths = (range: number): Scene['signals'][number]['paths'] => [
    { range, gain: 1, phase: 0 },
    { range: range + 30, gain: 2, phase: 1 },
  ];
  return {
    ...scene,
    signals: scene.signals.map((one) => (one.transmitter % 2 === 1 ? { ...one, paths: paths(one.range) } : one)),
  };
}

function heightPlot({ epochs, label }: Track): PlotSpec {
  const x = epochs.map(({ time }) => time);
  const layers: Layer[] = [
    { kind: 'line', label: 'True height', x, y: epochs.map(({ truth }) => truth.position?.z ?? Number.NaN) },
    { kind: 'dots', label, x, y: epochs.map(({ fix }) => fix?.position?.z ?? Number.NaN) },
  ];
  return {
    title: 'Height on the walk with two oscillators',
    x: { label: 'Time (s)' },
    y: { label: 'Height (m)' },
    layers,
  };
}
