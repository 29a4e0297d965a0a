import {
  atLeast,
  atMost,
  availability,
  fixErrorPlot,
  fixesWithin,
  join,
  Measurement,
  measure,
  type Observed,
  scenario,
  timeFor,
} from 'ilt-bench';
import { ACQUISITION_LIMIT, awaitLastingFix } from './shared/first-fix.js';
import { near, onOneClock, placeFor, ringAt } from './shared/layouts.js';
import { requirements, WATCHED, watched } from './shared/requirements.js';

/** dBm; far below what any receiver hears, while the generator plays on. */
const BLOCKED = -135;
/** The order in which transmitters drop out, which keeps the rest spread around. */
const ORDER = [2, 6, 4, 8, 3, 7];
/** With this many the fix must hold: two more than its unknowns. */
const ENOUGH = 5;

export default scenario({
  name: 'outage',
  purpose: 'When the signal goes the receiver soon says so, and when it returns the fix does too.',
  method:
    'All transmitters are lowered by over 60 dB at once, and raised again after the outage. Times count from the first epoch after each change. Then they drop out one by one, down to two. The ring lies a kilometre from the origin.',
  requirements: requirements('ACQ-2', 'POS-1', ...WATCHED),
  needs: ['transmitters', 'receiver'],
  params: { outage: 60, epochs: 30 },
  paramRanges: { outage: { min: 2 }, epochs: { min: 1, whole: true } },
  labTime: ({ outage, epochs }) => timeFor({ scenes: 1 + ORDER.length, epochs: 6 * epochs, seconds: outage + 3 }),
  checks: {
    timeToNoFix: atMost('1 s', { requirement: 'ACQ-2', description: 'From the loss of all signals to the last fix' }),
    timeToReacquire: atMost(`${ACQUISITION_LIMIT} s`, {
      requirement: 'ACQ-1',
      description: 'From their return to a lasting fix within 1 m',
    }),
    fixesWithin: atLeast('90 %', {
      requirement: 'POS-1',
      description: `Epochs with a fix within 0.5 m, with eight to ${ENOUGH} transmitters`,
    }),
    benchFixesWithin: atLeast('90 %', { subject: 'rig', description: "The same from the receiver's samples" }),
    ...watched,
  },

  async run({ rig, params, record, report, untilDecided }) {
    const { receiver, transmitters } = rig;
    const place = placeFor(receiver, ...ringAt(800, -600));
    const scene = onOneClock(place);
    const twoSeconds = Math.ceil(2 / receiver.interval);
    const duration = (seconds: number): Measurement =>
      new Measurement(seconds, 's', {
        below: Math.min(seconds, receiver.interval),
        standardError: receiver.interval / 2,
      });
    await receiver.configure(near(place.site, place.point));
    await transmitters.emit(scene);
    const before = await receiver.capture(params.epochs);
    await transmitters.emit(onOneClock(place, { level: BLOCKED }));
    const blocked = await receiver.capture(twoSeconds, { wait: false });
    await rig.clock.wait(params.outage - 2);
    await transmitters.emit(scene);
    const back = await awaitLastingFix(receiver);

    const { epochs } = blocked.firmware;
    const coasted = epochs.findLastIndex(({ fix }) => fix?.position) + 1;
    const toNoFix = duration(coasted * receiver.interval).explained(
      `It gave fixes in ${coasted} of the ${epochs.length} epochs without a signal.`,
    );
    record.timeToNoFix(measure(blocked.firmware, 'fixes', () => toNoFix));
    const toFix = duration(back.time - back.firmware.epochs[0].time).explained(fixesWithin(back.firmware, 1).detail);
    record.timeToReacquire(measure(back.firmware, 'fixes', () => toFix));

    const stays: (Observed & { count: number })[] = [];
    const dropOut = async (gone: number, epochs: number): Promise<Observed> => {
      const signals = scene.signals.filter(({ transmitter }) => !ORDER.slice(0, gone).includes(transmitter));
      await transmitters.emit({ ...scene, signals });
      stays.push({ ...(await receiver.capture(epochs, { wait: signals.length >= ENOUGH })), count: signals.length });
      return stays[stays.length - 1];
    };
    const spare = Math.max(scene.signals.length - ENOUGH, 0);
    const withEnough = async (times: number): Promise<Observed> => {
      for (let gone = 0; gone <= spare; gone++) await dropOut(gone, times * params.epochs);
      return join(stays.slice(-spare - 1));
    };
    await untilDecided(withEnough, ({ firmware, bench }) => {
      record.fixesWithin(fixesWithin(firmware, 0.5));
      record.benchFixesWithin(fixesWithin(bench, 0.5));
    });
    for (let gone = spare + 1; gone <= scene.signals.length - 2; gone++)
      await dropOut(gone, gone === scene.signals.length - 2 ? twoSeconds : Math.ceil(params.epochs / 3));

    const { firmware, bench } = join([before, blocked, back, ...stays]);
    report.plot(
      fixErrorPlot([bench, firmware], 0.5, {
        caption: 'The outage, and then one group for each number of transmitters.',
      }),
    );
    report.table({
      title: 'Epochs with a fix (%)',
      columns: ['Transmitters', 'Bench estimator', 'Firmware'],
      rows: stays.map((stay) => [stay.count, availability(stay.bench).value, availability(stay.firmware).value]),
    });
  },
});
