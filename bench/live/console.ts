import { StringDecoder } from 'node:string_decoder';
import { setTimeout as sleep } from 'node:timers/promises';
import { Deadline, Expired } from '../../instruments/visa/deadline.js';
import type { Link } from '../../instruments/visa/link.js';
import { openLink } from '../../instruments/visa/open.js';
import { parseResource } from '../../instruments/visa/resource.js';
import { messageOf } from '../../src/errors.js';
import type { ConsolePort } from '../rigs/description.js';

const LINES_SHOWN = 20;
const [LONGEST_LINE, KEPT_TEXT] = [300, 20_000];
/** s */
const [CONNECT_PATIENCE, RECONNECT_PAUSE, READ_SPAN] = [5, 0.5, 3600];

/** What the receiver prints for people: a program's standard error, or a serial port. */
export class ReceiverConsole {
  /** Gets each piece as it comes. */
  onText: (text: string) => void = () => {};
  private readonly decoder = new StringDecoder();
  private recent = '';

  add(data: Buffer): void {
    const text = this.decoder.write(data);
    this.recent = (this.recent + text).slice(-KEPT_TEXT);
    this.onText(text);
  }

  /** A line of the bench's own, such as that of a restart. */
  remark(text: string): void {
    this.add(Buffer.from(`${/(^|\n)$/.test(this.recent) ? '' : '\n'}[ilt-bench] ${text}\n`));
  }

  lastLines(): string[] {
    const lines = this.recent.split(/\r\n?|\n/).filter((line) => line.trim() !== '');
    return lines.slice(-LINES_SHOWN).map((line) => line.slice(0, LONGEST_LINE));
  }
}

/** Copies the port into the console until the signal aborts. It reconnects, as a USB port vanishes with the power. */
export async function followPort(
  { resource, serial }: ConsolePort,
  console: ReceiverConsole,
  signal: AbortSignal,
  warn: (message: string) => void,
): Promise<void> {
  for (let told = false; !signal.aborted; ) {
    const connecting = new Deadline(CONNECT_PATIENCE, signal);
    let link: Link | undefined;
    try {
      link = await openLink(parseResource(resource), { baudRate: 115200, ...serial }, connecting);
      told = true;
      while (link.alive) console.add(await nextBytes(link, signal));
    } catch (error) {
      if (!told && !signal.aborted) warn(`The receiver's console at ${resource} cannot be read: ${messageOf(error)}`);
      told = true;
    } finally {
      connecting.release();
      await link?.close();
    }
    await sleep(1000 * RECONNECT_PAUSE, undefined, { signal }).catch(() => {});
  }
}

async function nextBytes(link: Link, signal: AbortSignal): Promise<Buffer> {
  const deadline = new Deadline(READ_SPAN, signal);
  try {
    return (await link.read(deadline)).data;
  } catch (error) {
    if (error instanceof Expired) return Buffer.alloc(0);
    throw error;
  } finally {
    deadline.release();
  }
}
