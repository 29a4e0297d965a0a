import { LOOKS, withConfidence } from '../../reports/verdicts/confidence.js';
import type { Recorder } from './recorder.js';
import type { UntilDecided } from './scenario.js';
import { join } from './tracks/track.js';

/** No look is taken that would lead to more: 130 MB of samples. */
const MOST_EPOCHS = 4000;

export function untilDecidedFor(recorder: Recorder): UntilDecided {
  return async (take, judge) => {
    const decided = new Set<string>();
    let all = await take(1);
    const first = all.firmware.epochs.length;
    for (const [i, look] of LOOKS.entries()) {
      const next = LOOKS.at(i + 1);
      const isLast = !next || next.size * first > MOST_EPOCHS;
      const sample = all;
      const settled = recorder.recordDecided(() => withConfidence(look, () => judge(sample)), decided, isLast);
      if (settled || !next) break;
      all = join([all, await take(next.size - look.size)]);
    }
    return all;
  };
}
