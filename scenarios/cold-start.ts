import {
  atMost,
  fixErrorPlot,
  horizontalError,
  join,
  measure,
  measured,
  misleadingFixes,
  type Observed,
  rangeError,
  ring,
  scenario,
  type Track,
  type TrackEpoch,
} from 'ilt-bench';
import { near, onOneClock, placeFor } from './shared/layouts.js';
import { requirements } from './shared/requirements.js';

const SITE = ring([220, 1900, 640, 3300, 410, 1250, 2600, 870]);
/** s after power. */
const LIMIT = 10;
/** s; the bench asks a booting receiver this often whether it is up. */
const BOOT_POLL = 0.25;

export default scenario({
  name: 'cold-start',
  purpose: 'After a power cycle the receiver soon has a good fix, with or without a start position.',
  method:
    'The transmitters are up to two wraps away, so the wraps must be found. The supply is switched off and on. Once the receiver answers it is given the site, and is then read until it has kept a fix within 1 m for a second. The time runs from power to the first of those fixes.',
  requirements: requirements('ACQ-1', 'INT-1'),
  needs: ['transmitters', 'power', 'receiver'],
  checks: {
    timeToFirstFix: atMost(`${LIMIT} s`, {
      requirement: 'ACQ-1',
      description: 'From power to a lasting fix within 1 m',
    }),
    misleadingFixes: atMost(0, {
      requirement: 'INT-1',
      description: 'Fixes over 2 m and over twice their stated accuracy off',
    }),
    benchRangeError: atMost('0.5 m', { subject: 'rig', description: "Range differences from the receiver's samples" }),
  },

  async run({ rig, record, report }) {
    const place = placeFor(rig.receiver, SITE);
    const { site, start, height } = near(place.site, place.point);
    const epochs = Math.max(Math.round(1 / rig.receiver.interval), 2);
    const tracks: Track[] = [];
    await rig.transmitters.emit(onOneClock(place));
    for (const [label, given] of [
      ['with a start position', start],
      ['without one', undefined],
    ] as const) {
      const poweredAt = await rig.power.cycle();
      await rig.receiver.configure({ site, start: given, height });
      const seconds: Observed[] = [];
      const holds = ({ firmware }: Observed): boolean => Boolean(firmware.lacks.fixes) || firmware.epochs.every(isGood);
      do seconds.push(await rig.receiver.capture(epochs, { wait: false }));
      while (!holds(seconds[seconds.length - 1]) && seconds.length * epochs * rig.receiver.interval < LIMIT + 2);

      const { firmware, bench } = join(seconds);
      const firstGood = firmware.epochs[firmware.epochs.findLastIndex((epoch) => !isGood(epoch)) + 1];
      const time = (firstGood?.time ?? Infinity) - poweredAt;
      record.timeToFirstFix(
        measure(firmware, 'fixes', () => measured(time, 's', BOOT_POLL)),
        label,
      );
      record.misleadingFixes(misleadingFixes(firmware, 2), label);
      if (given) record.benchRangeError(rangeError(bench));
      tracks.push({
        ...firmware,
        label,
        epochs: firmware.epochs.map((epoch) => ({ ...epoch, time: epoch.time - poweredAt })),
      });
    }
    const plot = fixErrorPlot(tracks, 1, {
      title: 'Fixes after power returns',
      caption: 'Before the first dot the receiver boots and searches.',
    });
    report.plot({ ...plot, x: { label: 'Time since power (s)', domain: [0, LIMIT + 2] } });
  },
});

function isGood(epoch: TrackEpoch): boolean {
  return horizontalError(epoch) <= 1;
}
