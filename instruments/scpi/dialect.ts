import type { SerialSettings } from '../connection.js';
import type { QueuedError } from '../errors.js';
import { MalformedReply, parseInteger, parseList, parseQueuedError, parseString } from './values.js';

/** Empties an instrument's error queue by way of `query`, and returns what it held. */
export type ErrorReader = (query: (command: string) => Promise<string>) => Promise<QueuedError[]>;

/** How a model departs from plain SCPI. */
export interface Dialect {
  /** Ends commands; LF by default. Replies end in its last character, and a CR or LF beside that is dropped. */
  terminator?: '\n' | '\r' | '\r\n';
  /** The model's factory line settings. */
  serial?: SerialSettings;
  /** Lines that are never a reply, such as NMEA sentences or a power-on message. */
  ignore?: RegExp;
  /** A prompt without a line end, which is removed from the start of lines. Anchor it with `^`. */
  prompt?: RegExp;
  /** Whether the device may repeat commands back. */
  echo?: boolean;
  /** How errors are read: `SYST:ERR?` (the default), `*ESR?` and `ALLEV?`, not at all, or by a function. */
  errors?: 'scpi' | 'tektronix' | 'none' | ErrorReader;
  /**
   * A harmless query whose reply is constant and like no other. It is sent before a link's first query and after a
   * timeout, and all that comes before its reply is discarded. It is `*IDN?` for the `scpi` and `tektronix` error styles.
   */
  marker?: { query: string; reply: RegExp };
  /** Seconds to wait for a reply, unless the connection or the call says otherwise. */
  timeout?: number;
  /** Seconds for the first reply on a new link, where that needs longer. */
  firstTimeout?: number;
}

/** A queue that has not emptied after this many reads never will. */
const DEEPEST_QUEUE = 32;
/** The query, device, execution and command error bits of `*ESR?`. */
const ERROR_BITS = 0b0011_1100;

const readScpiErrors: ErrorReader = async (query) => {
  const errors: QueuedError[] = [];
  while (errors.length < DEEPEST_QUEUE) {
    const error = parseQueuedError(await query('SYST:ERR?'));
    if (error.code === 0) break;
    errors.push(error);
  }
  return errors;
};

const readTektronixErrors: ErrorReader = async (query) => {
  const status = parseInteger(await query('*ESR?'));
  if ((status & ERROR_BITS) === 0) return [];
  const reply = await query('ALLEV?');
  const fields = parseList(reply.replace(/^:?ALLE\w*\s+/i, ''));
  if (fields.length === 0 || fields.length % 2 !== 0) throw MalformedReply.expected('event codes and texts', reply);
  const events = Array.from({ length: fields.length / 2 }, (_, i) => ({
    code: parseInteger(fields[2 * i]),
    text: parseString(fields[2 * i + 1]),
  }));
  // 401 to 403 are power on, operation complete and user request.
  const errors = events.filter(({ code }) => code < 401 || code > 403);
  return errors.length > 0 ? errors : events;
};

export function errorReaderOf({ errors = 'scpi' }: Dialect): ErrorReader | undefined {
  if (typeof errors === 'function') return errors;
  return { scpi: readScpiErrors, tektronix: readTektronixErrors, none: undefined }[errors];
}
