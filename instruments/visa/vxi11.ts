import { type Channel, connectChannel } from './channel.js';
import { Deadline, Expired } from './deadline.js';
import { byteCount, type Chunk, type Link, splitMessage, TurnedAway } from './link.js';
import { decodeReply, encodeCall, PORTMAPPER, type Program, recordDecoder } from './rpc.js';
import { CORE, ERROR, ERROR_TEXTS, FLAG, PROCEDURE, REASON } from './vxi11-protocol.js';
import type { XdrReader, XdrValue } from './xdr.js';

/** Some instruments claim to take 4 GiB at once and then refuse it. */
const LARGEST_TRANSFER = 1 << 20; // bytes
/** A call shows no progress until it returns, so writes are kept short, and reads grow only while they are quick. */
const [LARGEST_WRITE, FIRST_READ] = [1 << 15, 1 << 12]; // bytes
/** The size that the standard makes every instrument take. */
const ASSURED_TRANSFER = 1024; // bytes
const NO_LOCK_WAIT = 0; // ms
const FAREWELL = 0.2; // s

class RpcClient {
  /** Whether the last call has not been answered. */
  waiting = false;
  private xid = 0;

  constructor(
    readonly channel: Channel<Buffer>,
    private readonly program: Program,
  ) {}

  async call(procedure: number, args: XdrValue[], deadline: Deadline): Promise<XdrReader> {
    this.xid = (this.xid + 1) >>> 0;
    this.waiting = true;
    await this.channel.send(encodeCall(this.xid, this.program, procedure, args), deadline);
    return this.results(deadline);
  }

  /** Waits for the last call's results. Late replies to earlier calls are dropped. */
  async results(deadline: Deadline): Promise<XdrReader> {
    for (;;) {
      const results = decodeReply(await this.channel.next(deadline), this.xid);
      if (!results) continue;
      this.waiting = false;
      return results;
    }
  }
}

class Vxi11Link implements Link {
  /** Whether the last call was a read. If its caller gave up, the next read takes it over. */
  private reading = false;
  private readSize = FIRST_READ;

  constructor(
    private readonly core: RpcClient,
    private readonly id: number,
    private readonly writeSize: number,
  ) {}

  get alive(): boolean {
    return this.core.channel.alive;
  }

  async write(parts: Uint8Array[], deadline: Deadline): Promise<void> {
    const runs = splitMessage(parts, this.writeSize);
    for (const [index, run] of runs.entries()) await this.writeRun(run, index === runs.length - 1, deadline);
  }

  async read(deadline: Deadline): Promise<Chunk> {
    for (;;) {
      const inherited = this.reading && this.core.waiting;
      const started = performance.now();
      const args = [this.readSize, deadline.remaining, NO_LOCK_WAIT, 0, 0];
      const results = await (inherited ? this.core.results(deadline) : this.call(PROCEDURE.read, args, deadline));
      const [error, reason] = results.uints(2);
      const data = results.opaque();
      // An instrument may give up before we do, with or without a part of its reply.
      if (error === ERROR.timeout && data.length === 0 && inherited) continue;
      if (error !== ERROR.timeout || data.length === 0) check(error);
      const end = (reason & REASON.end) !== 0;
      // What would come in an eighth of the timeout, at the pace of this call.
      const fitting = Math.floor((125 * deadline.seconds * data.length) / (performance.now() - started + 1));
      this.readSize = end
        ? FIRST_READ
        : Math.max(ASSURED_TRANSFER, Math.min(fitting, 8 * this.readSize, LARGEST_TRANSFER));
      return { data, end };
    }
  }

  unread(): Buffer[] {
    return [];
  }

  async clear(deadline: Deadline): Promise<void> {
    check((await this.call(PROCEDURE.clear, [0, NO_LOCK_WAIT, deadline.remaining], deadline)).uint());
  }

  /** Instruments have few links to give, and some free one only when told to. */
  async close(): Promise<void> {
    const deadline = new Deadline(this.core.waiting ? 0 : FAREWELL);
    await this.call(PROCEDURE.destroyLink, [], deadline).catch(() => undefined);
    deadline.release();
    this.core.channel.close();
  }

  /** An instrument may take only part of what it is offered. */
  private async writeRun(run: Uint8Array[], last: boolean, deadline: Deadline): Promise<void> {
    for (let rest = run; byteCount(rest) > 0; ) {
      const args = [deadline.remaining, NO_LOCK_WAIT, last ? FLAG.end : 0, rest];
      const [error, taken] = (await this.call(PROCEDURE.write, args, deadline)).uints(2);
      if (error !== ERROR.timeout || taken === 0) check(error);
      if (taken > 0) deadline.renew();
      rest = taken >= byteCount(rest) ? [] : [Buffer.concat(rest).subarray(taken)];
    }
  }

  private call(procedure: number, args: XdrValue[], deadline: Deadline): Promise<XdrReader> {
    this.reading = procedure === PROCEDURE.read;
    return this.core.call(procedure, [this.id, ...args], deadline);
  }
}

export async function openVxi11(
  { host, port, device }: { host: string; port?: number; device: string },
  deadline: Deadline,
): Promise<Link> {
  const address = { host, port: port ?? (await findCorePort({ host, port: PORTMAPPER.port }, deadline)) };
  const core = new RpcClient(await connectChannel(address, recordDecoder(), deadline), CORE);
  try {
    const results = await core.call(PROCEDURE.createLink, [process.pid, 0, NO_LOCK_WAIT, device], deadline);
    const [error, id, , largestWrite] = results.uints(4);
    check(error);
    return new Vxi11Link(core, id, Math.min(largestWrite || ASSURED_TRANSFER, LARGEST_WRITE));
  } catch (error) {
    core.channel.close();
    throw error;
  }
}

export async function findCorePort(portmapper: { host: string; port: number }, deadline: Deadline): Promise<number> {
  const channel = await connectChannel(portmapper, recordDecoder(PORTMAPPER.replySize), deadline);
  try {
    const args = [CORE.number, CORE.version, PORTMAPPER.tcp, 0];
    const port = (await new RpcClient(channel, PORTMAPPER).call(PORTMAPPER.getPort, args, deadline)).uint();
    if (port < 1 || port > 65535) throw new Error('the host offers no VXI-11 service');
    return port;
  } finally {
    channel.close();
  }
}

function check(error: number): void {
  if (error === ERROR.timeout) throw new Expired();
  const Failure = error === ERROR.outOfResources || error === ERROR.locked ? TurnedAway : Error;
  if (error !== ERROR.none) throw new Failure(`VXI-11 error ${error}: ${ERROR_TEXTS[error] ?? 'unknown'}`);
}
