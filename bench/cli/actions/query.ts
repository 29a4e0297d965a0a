import { access, constants, readFile, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { Session } from '../../../instruments/scpi/session.js';
import { InputError } from '../../../src/errors.js';
import { print, tell } from '../terminal/terminal.js';

const TERMINATORS = { lf: '\n', cr: '\r', crlf: '\r\n' } as const;

export interface QueryOptions {
  timeout: number;
  terminator: keyof typeof TERMINATORS;
  out?: string;
  block?: string;
  reply?: boolean;
  errors?: 'scpi' | 'tektronix' | 'none';
  baud?: number;
}

export async function query(resource: string, command: string, options: QueryOptions): Promise<void> {
  const { timeout, terminator, out, block, baud } = options;
  const errors = options.errors ?? (terminator === 'lf' ? 'scpi' : 'none');
  const session = new Session(
    { name: resource, resource, timeout, serial: baud ? { baudRate: baud } : {} },
    { terminator: TERMINATORS[terminator], errors },
  );
  const hasReply = options.reply || isQuery(command);
  await checkUsage(command, hasReply, options);
  try {
    if (block) await session.setBlock(command, await readFile(block));
    else if (hasReply) await show(await ask(session, command), out);
    else await session.set(command);
  } finally {
    await session.close();
  }
}

/** The commands of a message, with quoted text taken out. */
function commandsOf(message: string): string[] {
  return message
    .replace(/"[^"]*"|'[^']*'/g, '')
    .split(';')
    .filter((command) => command.trim() !== '');
}

function isQuery(message: string): boolean {
  return commandsOf(message).some((command) => command.includes('?'));
}

async function checkUsage(command: string, hasReply: boolean, { out, block }: QueryOptions): Promise<void> {
  if (command.trim() === '') throw new InputError('The command is empty.');
  if (/[\r\n]/.test(command)) throw new InputError('The command must be one line. Join several with ";".');
  if (block && hasReply) throw new InputError('--block goes with a setting, not a query.');
  if (out && !hasReply) throw new InputError('--out needs a query: this command has no reply.');
  // Before the exchange, because some replies can be read only once.
  if (out) await access(dirname(out), constants.W_OK);
}

/** In `FREQ 1e12;*OPC?` the query can be answered although the setting was rejected. */
function ask(session: Session, message: string): Promise<string | Buffer> {
  const hasSetting = isQuery(message) && !commandsOf(message).every(isQuery);
  return session.queryAny(message, { checkErrors: hasSetting });
}

async function show(reply: string | Buffer, out: string | undefined): Promise<void> {
  if (out) {
    await writeFile(out, typeof reply === 'string' ? `${reply}\n` : reply);
    tell(`Saved ${typeof reply === 'string' ? 'the reply' : `${reply.length} bytes`} to ${out}`);
  } else if (typeof reply === 'string') {
    print(reply);
  } else if (process.stdout.isTTY) {
    print(`A binary block of ${reply.length} bytes. Save it with --out FILE.`);
  } else {
    process.stdout.write(reply);
  }
}
