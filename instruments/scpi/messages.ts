import { setTimeout as sleep } from 'node:timers/promises';
import type { Traffic } from '../connection.js';
import { excerpt } from '../errors.js';
import type { Deadline } from '../visa/deadline.js';
import type { Link } from '../visa/link.js';
import { blockHeader } from './block.js';
import type { Dialect } from './dialect.js';
import { type Marker, queriesIn } from './marker.js';
import { Reader } from './reader.js';

/** Silence on a new link, in ms, that shows nothing stale is coming; longer once something has. */
const QUIET = { atFirst: 15, afterData: 50, longest: 250 };
const POLL = 5; // ms
const REMEMBERED_ECHOES = 16;
/** What the Telnet ports of SCPI instruments put before each reply. */
const TELNET_PROMPT = /^SCPI> ?/;

/** Messages on one open link: sends commands, and reads what the instrument says without its echoes and chatter. */
export class Messages {
  readonly reader: Reader;
  /** Whether the device speaks unasked, so that a line may be under way at any time. */
  readonly chatty: boolean;
  /** The marker's reply, while a twin of it may be under way. */
  markerReply: string | undefined;
  private readonly terminator: string;
  private recentCommands: string[] = [];

  constructor(
    private readonly link: Link,
    private readonly dialect: Dialect,
    private readonly marker: Marker | undefined,
    readonly report: (traffic: Traffic) => void,
  ) {
    this.terminator = dialect.terminator ?? '\n';
    this.chatty = Boolean(dialect.ignore || dialect.prompt || dialect.echo);
    this.reader = new Reader(link, this.terminator.charCodeAt(this.terminator.length - 1));
  }

  get lastCommand(): string {
    return this.recentCommands[0] ?? '';
  }

  async send(command: string, deadline: Deadline, block?: Uint8Array): Promise<void> {
    this.recentCommands = [command.trim(), ...this.recentCommands.slice(0, REMEMBERED_ECHOES)];
    this.report({ direction: 'sent', text: command, ...(block && { block }) });
    const parts = block
      ? [Buffer.from(command + blockHeader(block.length)), block, Buffer.from(this.terminator)]
      : [Buffer.from(command + this.terminator)];
    await this.link.write(parts, deadline);
  }

  /** The next line that is not noise. */
  async line(deadline: Deadline): Promise<string> {
    for (;;) {
      const line = this.meant(await this.reader.line(deadline));
      if (line !== undefined) return line;
    }
  }

  /** The next line that is not noise, or block. */
  async next(deadline: Deadline, maxBytes: number): Promise<string | Buffer> {
    const { reader, lastCommand } = this;
    while (!(await reader.atBlock(deadline))) {
      // A serial number may start like a block.
      const line = this.meant(await reader.line(deadline, !this.chatty && !this.marker?.isAskedBy(lastCommand)));
      if (line !== undefined) return line;
    }
    const block = await reader.block(deadline, maxBytes, queriesIn(lastCommand) > 1);
    this.report({ direction: 'received', text: '', block });
    return block;
  }

  /** Reads up to the marker's reply. What is skipped may be megabytes, so only its first line is reported. */
  async skipTo(marker: Marker, deadline: Deadline): Promise<void> {
    for (let skipped = 0; ; skipped++) {
      const raw = await this.reader.line(deadline);
      const line = this.withoutPrompts(raw);
      if (marker.matches(line)) {
        this.report({ direction: 'received', text: raw });
        this.markerReply = line;
        marker.standing = 'answered';
        return;
      }
      if (skipped === 0) this.noteDiscarded(raw);
    }
  }

  /** Drops what has arrived, and says whether that was more than blanks. */
  discard(keepPartial = this.chatty): boolean {
    return this.noteDiscarded(this.withoutPrompts(this.reader.discard(keepPartial)));
  }

  /** Drops what a new stream delivers unasked, until it falls silent. `latency` is the time it took to open, in ms. */
  async drain(latency: number, deadline: Deadline): Promise<void> {
    if (this.link.clear) return;
    let stale = 0;
    const enough = (): number => Math.min(latency, QUIET.longest) + (stale > 0 ? QUIET.afterData : QUIET.atFirst);
    for (let silence = 0; silence < enough(); silence += POLL) {
      await deadline.race(sleep(POLL));
      const arrived = Buffer.concat(this.link.unread());
      if (arrived.length === 0) continue;
      if (stale === 0) this.noteDiscarded(arrived.toString('utf8', 0, 200));
      stale += arrived.length;
      this.reader.received += arrived.length;
      silence = 0;
      // A busy talker never falls silent, but the end of one of its lines is as good a start.
      if (this.dialect.ignore && arrived.toString('latin1').endsWith(this.terminator.slice(-1))) return;
    }
  }

  noteDiscarded(text: string): boolean {
    if (text.trim() === '') return false;
    this.report({ direction: 'note', text: `discarded ${excerpt(text)}` });
    return true;
  }

  private meant(raw: string): string | undefined {
    this.report({ direction: 'received', text: raw });
    const line = this.withoutPrompts(raw);
    return this.isNoise(line) ? undefined : line;
  }

  private withoutPrompts(line: string): string {
    const { prompt = TELNET_PROMPT } = this.dialect;
    let rest = line;
    for (let before = ''; rest !== before; rest = rest.replace(prompt, '')) before = rest;
    return rest;
  }

  private isNoise(line: string): boolean {
    const { ignore, echo } = this.dialect;
    if (this.chatty && line.trim() === '') return true;
    if (ignore && line.search(ignore) >= 0) return true;
    if (echo && this.recentCommands.includes(line.trim())) return true;
    // If the late reply or the greeting was itself a marker's, its twin is still to come.
    return line === this.markerReply && !this.marker?.isAskedBy(this.lastCommand);
  }
}
