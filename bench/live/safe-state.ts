import { setTimeout as sleep } from 'node:timers/promises';
import type { Finding } from '../../reports/record/schema.js';
import { messageOf } from '../../src/errors.js';
import { inTime, patienceWith } from '../support/patience.js';
import type { BoundInstrument, InstrumentSet } from './instrument-set.js';

const ATTEMPTS = 3;
/** ms in which a command from a link that was just cut may still take effect */
const SETTLING = 300;

/**
 * Turns every generator's RF off over a new link and reads that back. It never rejects: one dead generator must not
 * keep the others on. `cutShort` says that earlier links were closed in mid-exchange. `claim` throws for a
 * generator that is another run's, which is then left alone.
 */
export async function makeSafe(
  newSet: () => InstrumentSet,
  cutShort: boolean,
  claim: (name: string) => unknown = () => {},
): Promise<Finding[]> {
  const silence = async ({ name, timeout }: BoundInstrument): Promise<Finding> => {
    let cause = '';
    for (let attempt = 1; attempt <= ATTEMPTS; attempt++) {
      try {
        await claim(name);
      } catch (error) {
        const remedy = 'The run that holds it now turns RF off when it starts and when it ends.';
        return { subject: name, severity: 'error', message: `left alone, since ${messageOf(error)}`, remedy };
      }
      const instruments = newSet();
      try {
        await inTime(turnOff(instruments, name, cutShort), patienceWith({ timeout }));
        return { subject: name, severity: 'ok', message: 'RF is off, as read back' };
      } catch (error) {
        cause = messageOf(error);
      } finally {
        await instruments.close();
      }
      if (attempt < ATTEMPTS) await sleep(SETTLING);
    }
    const remedy = `Switch the RF output of ${name} off by hand, then check its power, cable and address.`;
    return { subject: name, severity: 'error', message: `RF may be on (${cause})`, remedy };
  };
  return Promise.all(
    newSet()
      .bound.filter(({ loaded }) => loaded.role === 'generator')
      .map(silence),
  );
}

async function turnOff(instruments: InstrumentSet, name: string, cutShort: boolean): Promise<void> {
  const generator = await instruments.get(name, 'generator');
  await generator.rfOff();
  if (cutShort) await sleep(SETTLING);
  if (await generator.isRfOn()) throw new Error('it still reports RF on');
}
