import {
  atMost,
  countOf,
  join,
  type Layer,
  Measurement,
  measure,
  NOMINAL_LEVEL,
  type Observed,
  rangeOf,
  scenario,
  type Track,
  timeFor,
} from 'ilt-bench';
import { ACQUISITION_LIMIT } from './shared/first-fix.js';
import { ALL, NOMINAL_RING, near, onOneClock, placeFor } from './shared/layouts.js';
import { requirements, WATCHED, watched } from './shared/requirements.js';

/** dBm of each transmitter, and the dB to which the rig knows its levels. */
const [ACQUIRES, TRACKS, STEP, LEVEL_UNCERTAINTY] = [-100, -102, 2, 1];
const LEVELS = [-86, -92, ...Array.from({ length: 11 }, (_, i) => -96 - STEP * i)];
/** s for which the bench stays at a level below the limit, while only its own estimator hears everything. */
const DWELL = 3;

type Step = Observed & { level: number };

export default scenario({
  name: 'sensitivity',
  purpose: 'The levels at which each transmitter is lost and acquired again, and no range on noise alone.',
  method:
    'All transmitters are lowered in steps of 2 dB, switched off, and raised again. A transmitter counts as heard at a level if it has a range in each of the last epochs there, and at every higher level. A receiver that gives no ranges must have a fix instead. On the way up the bench stays at each level until the receiver has caught up with its own estimator, for up to 3 s, and from the limit on for 10 s.',
  requirements: requirements('SEN-1', ...WATCHED),
  needs: ['transmitters', 'receiver'],
  params: { epochs: 4, noiseEpochs: 30 },
  paramRanges: { epochs: { min: 1, whole: true }, noiseEpochs: { min: 1, whole: true } },
  labTime: ({ epochs, noiseEpochs }) =>
    timeFor({ scenes: 2, epochs: 2 * LEVELS.length * epochs + noiseEpochs, seconds: 2 + DWELL }),
  checks: {
    trackingLevel: atMost(`${TRACKS} dBm`, {
      requirement: 'SEN-1',
      description: 'Lowest level still heard, worst transmitter',
    }),
    acquisitionLevel: atMost(`${ACQUIRES} dBm`, {
      requirement: 'SEN-1',
      description: 'Lowest level acquired, worst transmitter',
    }),
    rangesOnNoise: atMost(0, {
      requirement: 'MON-1',
      description: 'Epochs with a range, once RF has been off for two seconds',
    }),
    benchTrackingLevel: atMost(`${TRACKS} dBm`, {
      subject: 'rig',
      description: "The same from the receiver's samples",
      hint: 'Check the losses in the rig file.',
    }),
    ...watched,
  },

  async run({ rig, params, record, report }) {
    const place = placeFor(rig.receiver, NOMINAL_RING);
    const ids = onOneClock(place).signals.map(({ transmitter }) => transmitter);
    const hearsAll = (track: Track): boolean => ids.every((id) => hears(track, id));
    const visit = async (level: number, patience: number): Promise<Step> => {
      await rig.transmitters.emit(onOneClock(place, { level }));
      for (let stayed = 0; ; stayed += params.epochs * rig.receiver.interval) {
        const step = await rig.receiver.capture(params.epochs, { wait: false });
        const isBehind =
          isJudged(step.firmware) && !hearsAll(step.firmware) && (step.bench.lacks.ranges || hearsAll(step.bench));
        if (!isBehind || stayed >= patience) return { ...step, level };
      }
    };

    await rig.receiver.configure(near(place.site, place.point));
    const down = [await visit(NOMINAL_LEVEL, ACQUISITION_LIMIT)];
    for (const level of LEVELS) down.push(await visit(level, 0));
    await rig.transmitters.off();
    await rig.clock.wait(2);
    const noise = (await rig.receiver.capture(params.noiseEpochs, { wait: false })).firmware;
    const up: Step[] = [];
    for (const level of LEVELS.toReversed())
      up.unshift(await visit(level, level < ACQUIRES - STEP ? DWELL : ACQUISITION_LIMIT));

    const { firmware, bench } = join(down);
    const part = firmware.lacks.ranges ? 'fixes' : 'ranges';
    record.trackingLevel(measure(firmware, part, () => worstLevel(down, 'firmware', ids)));
    record.acquisitionLevel(measure(firmware, part, () => worstLevel(up, 'firmware', ids)));
    record.rangesOnNoise(measure(noise, 'ranges', () => countOf(noise.epochs.map(({ ranges }) => ranges.length > 0))));
    record.benchTrackingLevel(measure(bench, 'ranges', () => worstLevel(down, 'bench', ids)));
    report.plot({
      title: 'Transmitters heard against their level',
      x: { label: 'Level of each transmitter (dBm)', domain: [-118, -92] },
      y: { label: 'Transmitters heard', domain: [0, ALL.length + 0.5] },
      layers: [
        curve('Bench estimator', down, 'bench', ids),
        curve('Firmware, falling', down, 'firmware', ids),
        curve('Firmware, rising', up, 'firmware', ids),
        { kind: 'limit', label: 'Limits', axis: 'x', at: [TRACKS, ACQUIRES] },
      ],
    });
    report.table({
      title: 'Lowest level (dBm)',
      columns: ['Transmitter', 'Tracked', 'Acquired'],
      rows: ids.map((id) => [`TM${id}`, lowest(down, 'firmware', id), lowest(up, 'firmware', id)]),
    });
  },
});

type Source = 'firmware' | 'bench';

const isJudged = ({ lacks }: Track): boolean => !(lacks.ranges && lacks.fixes);

function hears({ epochs, lacks }: Track, id: number): boolean {
  return epochs.every((epoch) => (lacks.ranges ? epoch.fix?.position : rangeOf(epoch, id)));
}

/** The steps are ordered from loud to faint. */
function lowest(steps: Step[], source: Source, id: number): number {
  const lost = steps.findIndex((step) => !hears(step[source], id));
  return lost === 0 ? Infinity : (steps[lost - 1] ?? steps[steps.length - 1]).level;
}

/** The true threshold lies up to a step lower. */
function worstLevel(steps: Step[], source: Source, ids: number[]): Measurement {
  const levels = ids.map((id) => lowest(steps, source, id));
  const worst = Math.max(...levels);
  const detail = `That is TM${ids[levels.indexOf(worst)]}.`;
  return new Measurement(worst, 'dBm', {
    below: STEP + LEVEL_UNCERTAINTY,
    above: LEVEL_UNCERTAINTY,
    standardError: STEP / 2,
    detail,
  });
}

function curve(label: string, steps: Step[], source: Source, ids: number[]): Layer {
  const y = steps.map((step) =>
    isJudged(step[source]) ? ids.filter((id) => hears(step[source], id)).length : Number.NaN,
  );
  return { kind: 'line', label, x: steps.map(({ level }) => level), y };
}
