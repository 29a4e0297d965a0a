import type { Dialect } from './dialect.js';

/** A maker's name and three to five more fields, all printable. */
const IDENTITY = /^[A-Za-z][ -+\--~]*(,[ -+\--~]*){3,5}$/;

/** Knows the reply that marks the end of stale input: by its form, and better once the instrument has given it. */
export class Marker {
  /** What the instrument has shown so far. A device may be driven as SCPI and yet not know `*IDN?`. */
  standing: 'untried' | 'answered' | 'ignored' = 'untried';
  /** Maker and model. The rest may change with the firmware. */
  private known: string | undefined;

  private constructor(
    readonly query: string,
    private readonly form: RegExp,
  ) {}

  static of({ marker, errors = 'scpi' }: Dialect): Marker | undefined {
    if (marker) return new Marker(marker.query, marker.reply);
    return errors === 'scpi' || errors === 'tektronix' ? new Marker('*IDN?', IDENTITY) : undefined;
  }

  learn(command: string, reply: string): void {
    if (command !== this.query || reply.search(this.form) < 0) return;
    this.known ??= reply.split(',', 2).join();
    this.standing = 'answered';
  }

  /** After a failure it is worth another try: the instrument may only have been starting up. */
  retry(): void {
    if (this.standing === 'ignored') this.standing = 'untried';
  }

  /** Another instrument may have taken the address. */
  forget(): void {
    this.known = undefined;
  }

  matches(line: string): boolean {
    return this.known === undefined ? line.search(this.form) >= 0 : line.includes(this.known);
  }

  isAskedBy(command: string): boolean {
    return command.toUpperCase().includes(this.query.toUpperCase()) && queriesIn(command) <= 1;
  }
}

export function queriesIn(command: string): number {
  return command.replace(/"[^"]*"|'[^']*'/g, '').split('?').length - 1;
}
