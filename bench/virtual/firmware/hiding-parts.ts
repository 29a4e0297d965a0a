// What each of the hiding defects in names.ts does: it goes wrong just where the judge asks for less.
import { horizontalDistance, type Point } from '../../../src/geodesy/types.js';
import { changeFix, move, offWhen, withhold } from './changes.js';
import type { HidingName } from './names.js';
import type { Moment, Part, Results } from './part.js';

/** Gives no fix for so many seconds from each epoch that sets it off. */
function stalling(seconds: number, status: string, setsOff: (moment: Moment, results: Results) => boolean): Part {
  let until = -Infinity;
  return withhold((moment, results) => {
    if (setsOff(moment, results)) until = moment.time + seconds;
    return moment.time < until;
  }, status);
}

/** True in each epoch in which a count has grown. */
function rises(countOf: (moment: Moment, results: Results) => number): (moment: Moment, results: Results) => boolean {
  let last = Infinity;
  return (moment, results) => {
    const before = last;
    last = countOf(moment, results);
    return last > before;
  };
}

function sidestepping(metres: number): Part {
  let last: Point | undefined;
  return move((position, { index }) => {
    const [from, step] = [last ?? position, horizontalDistance(last ?? position, position)];
    last = position;
    if (index % 40 !== 39 || step < 0.45) return {};
    return {
      x: position.x - (metres * (position.y - from.y)) / step,
      y: position.y + (metres * (position.x - from.x)) / step,
    };
  });
}

/** Holds its last position for so many seconds after the signals have gone. Its radius grows by `growth` m/s. */
export function coasting(seconds: number, growth: number): Part {
  let last: { position: Point; accuracy: number } | undefined;
  let lostAt: number | undefined;
  return changeFix(({ position, accuracy = 0 }, { time }, { ranges }) => {
    if (position) [last, lostAt] = [{ position, accuracy }, undefined];
    if (position || !last || ranges.length >= 3) return {};
    lostAt ??= time;
    const age = time - lostAt;
    return age < seconds ? { status: 'ok', position: last.position, accuracy: last.accuracy + growth * age } : {};
  });
}

export const HIDING_PARTS: Record<HidingName, (size: number) => Part> = {
  'stalls-on-tone': (seconds) =>
    stalling(
      seconds,
      'acquiring',
      rises(({ ranging }) => Number(ranging.jammers.some(({ level }) => level > -10))),
    ),
  'stalls-on-loss': (seconds) =>
    stalling(
      seconds,
      'acquiring',
      rises((_, { ranges }) => -ranges.length),
    ),
  'stalls-on-fault': (seconds) =>
    stalling(
      seconds,
      'inconsistent',
      rises((_, { ranges }) => Number(ranges.filter(({ used }) => !used).length > 1)),
    ),
  'false-alerts': (percent) => withhold(({ index }) => (index + 1) % Math.round(100 / percent) === 0, 'inconsistent'),
  sidesteps: sidestepping,
  'wild-in-overload': (metres) => offWhen(metres, ({ ranging }) => ranging.clipped > 0),
  'wild-when-weak': (metres) => offWhen(metres, (_, { ranges }) => ranges.every(({ snr = 0 }) => snr < 5)),
  'wild-in-echoes': (metres) =>
    changeFix(({ position }, { index, ranging }) =>
      position && index % 50 === 49 && ranging.ranges.some(({ paths }) => paths.length > 2)
        ? { position: { ...position, x: position.x + metres }, accuracy: undefined }
        : {},
    ),
  'wild-with-three': (metres) => offWhen(metres, (_, { ranges }) => ranges.length === 3),
  guesses: () =>
    changeFix(({ position }, { setup: { start, height } }, { ranges }) =>
      position || !start || ranges.length < 3
        ? {}
        : { status: 'ok', position: { ...start, z: height ?? start.z }, accuracy: 0.1 },
    ),
  'coasts-blindly': (seconds) => coasting(seconds, 0),
  'no-samples': () => ({ report: (results) => ({ ...results, withholdsSamples: true }) }),
};
