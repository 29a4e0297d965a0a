// The accuracy of a short scenario in any scene, where the judge says what that scene allows.
import { atMost } from '../checks.js';
import type { Channel } from '../judge/reception.js';
import type { Finding, Ruling } from '../judge/ruling.js';
import { fixFinding, heightFinding, rangeFinding, USUAL } from '../judge/tolerances.js';
import { type Monitor, noOccasion, tally } from './tally.js';

/** A handful of epochs cannot show a 95th percentile. A quarter of them beyond it is a miss all the same. */
function usually(description: string, needs: Monitor['needs'], inspect: (epoch: Ruling) => Finding): Monitor {
  const watch: Monitor['watch'] = ({ epochs }) =>
    tally(epochs, inspect, '%') ?? noOccasion('the scene asks for no such result');
  return { watch, limit: atMost('25 %'), description, needs };
}

const rangesUnder = (wanted: Channel) => (epoch: Ruling) =>
  rangeFinding(epoch, { limit: USUAL.range, only: ({ channel }) => channel === wanted });

export const ACCURACY = {
  rangesOff: usually(`Epochs with a range over ${USUAL.range} m off`, 'ranges', rangesUnder('direct')),
  wrapsOff: usually('Epochs with a fix in which a range is off once its wraps are restored', 'ranges', (epoch) =>
    epoch.fixOwed && epoch.fixJudged ? rangeFinding(epoch, { limit: USUAL.range, form: 'resolved' }) : undefined,
  ),
  lateEchoRangesOff: usually(
    `Epochs with a range over ${USUAL.range} m off under a late echo`,
    'ranges',
    rangesUnder('late echo'),
  ),
  echoRangesOff: usually(
    'Epochs with a range that echoes have moved by over 3 m',
    'ranges',
    rangesUnder('weak echoes'),
  ),
  fixesOff: usually(`Fixes over ${USUAL.fix} m off, beyond what the geometry explains`, 'fixes', (epoch) =>
    epoch.fixJudged && epoch.fixOwed ? fixFinding(epoch, USUAL.fix) : undefined,
  ),
  misleadingFixes: usually(
    `Fixes that were not owed, and are over ${USUAL.fix} m and over twice their stated accuracy off`,
    'fixes',
    (epoch) => (epoch.fixJudged && !epoch.fixOwed ? fixFinding(epoch, USUAL.fix) : undefined),
  ),
  heightsOff: usually(`Heights over ${USUAL.height} m off, beyond what the geometry explains`, 'fixes', (epoch) =>
    epoch.fixOwed && epoch.setup?.height === undefined
      ? heightFinding(epoch, USUAL.height, epoch.demand.dilution)
      : undefined,
  ),
};
