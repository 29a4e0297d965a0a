import { type Markup, markup } from '../../markup.js';
import { facts } from '../elements.js';

const TERMS: [string, string][] = [
  ['Scenario', 'One experiment, with its own method and checks.'],
  ['Check', 'A measured value, held against a limit that was set beforehand.'],
  ['Rig', 'The instruments and cables that make and measure the signal.'],
  [
    'Bench estimator',
    "The test software's own receiver. It works on the same samples as the device, and so vouches for the signal.",
  ],
  ['Epoch, fix', "One measurement of the receiver's, and the position from it."],
  ['TM1 to TM8, chain', 'The transmitters, and a group of them that shares a clock.'],
  ['Wrap', 'The signal repeats every 1535 m of range, and the receiver must count the repeats.'],
  ['Inconclusive', 'The measurement allows neither a pass nor a fail.'],
];

/** The terms, and how uncertainties are found. */
export function readingPart(): Markup {
  return markup`${facts(TERMS)}<p><b>Uncertainty.</b> Each check has a budget in the manner of the GUM. Type A components come
    from the statistics of its values, and type B components from what is stated of the rig; sensitivities are already
    applied. Each has a standard uncertainty, and is expanded to 95 % by its own distribution and degrees of freedom (a
    normal one with k = 2). They combine on each side as the root
    of the sum of their squares. Where successive epochs resemble each other, they count as fewer independent ones, and the
    difference is a component of its own. An error that stays the same throughout a check is part of its value, so a result
    speaks of the places and signals that were tried.</p>`;
}
