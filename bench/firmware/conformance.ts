import { InstrumentError, RejectedError, ReplyError, TimeoutError } from '../../instruments/errors.js';
import { Session } from '../../instruments/scpi/session.js';
import { messageOf } from '../../src/errors.js';
import { type BareDevice, START_PATIENCE, withLastWords } from './bare-device.js';
import { FIRST_STEPS, RULES, type Way } from './protocol-rules.js';

export interface RuleResult {
  rule: string;
  /** `minor`: a departure that does not hinder the bench. */
  state: 'ok' | 'departs' | 'minor' | 'not offered';
  found?: string;
}

const A_WAY = 'It takes injected samples, or acquires its own';

/** Tries every rule, each on a new link and, if the last one killed or wedged it, on a new program. Rejects if nothing answers. */
export async function* tryProtocol(device: BareDevice): AsyncIterable<RuleResult> {
  let stuck = false;
  const fresh = async <T>(work: (session: Session) => Promise<T>): Promise<T> => {
    if (stuck || device.program?.ending) await device.program?.restart();
    stuck = false;
    return onNewLink(device, work).catch((error) => {
      stuck = error instanceof TimeoutError || error instanceof ReplyError;
      throw error;
    });
  };
  await onNewLink(device, async () => {}).catch((error) => {
    throw new Error(withLastWords(messageOf(error), device));
  });
  const offered = new Set<Way>();
  for (const way of ['injection', 'acquisition'] as const) {
    // Anything but a plain refusal or silence counts as an offer, and shows in that way's rules.
    const isOffer = (error: unknown): boolean => !(error instanceof RejectedError || error instanceof TimeoutError);
    if (await fresh((session) => FIRST_STEPS[way](session)).then(() => true, isOffer)) offered.add(way);
  }
  yield offered.size > 0
    ? { rule: A_WAY, state: 'ok' }
    : { rule: A_WAY, state: 'departs', found: 'neither SAMP:PROC? nor INIT works' };

  for (const { says: rule, minor, way, holds } of RULES) {
    if (way && !offered.has(way)) yield { rule, state: 'not offered' };
    else {
      const found = await fresh(async (session) => {
        await session.set('*RST');
        await holds(session);
      }).catch((error) => departureOf(error, device));
      yield found ? { rule, state: minor ? 'minor' : 'departs', found } : { rule, state: 'ok' };
    }
  }
  await fresh((session) => session.write('*RST')).catch(() => {});
}

async function onNewLink<T>({ connection }: BareDevice, work: (session: Session) => Promise<T>): Promise<T> {
  const session = new Session(connection, { serial: { baudRate: 115200 } });
  try {
    await session.query('*IDN?', { timeout: START_PATIENCE });
    return await work(session);
  } finally {
    await session.close();
  }
}

function departureOf(error: unknown, { program, console }: BareDevice): string {
  const text = error instanceof InstrumentError ? error.message.slice(error.instrument.length + 2) : messageOf(error);
  return program?.ending ? [`the program ${program.ending}`, ...console.lastLines().slice(-1)].join(': ') : text;
}
