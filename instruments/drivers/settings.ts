// Tables of settings, each written and read back.
import { excerpt, RejectedError, ReplyError } from '../errors.js';
import { type Expected, readsAs } from '../scpi/read-back.js';
import type { Exchange } from '../scpi/session.js';
import { MalformedReply, parseList } from '../scpi/values.js';

/** Sent as `header value`. `header?` must then give the value, or `reply` where the instrument words it otherwise. */
export type Setting = [header: string, value: string | number | boolean, reply?: Expected];

/** One message for each, which every instrument understands. */
export async function applyEach(exchange: Exchange, settings: Setting[]): Promise<void> {
  for (const setting of settings) await exchange.setVerified(commandOf(setting), `${setting[0]}?`, expectedOf(setting));
}

/** One message for all, where speed counts. Headers must start with a colon. */
export async function applyTogether(exchange: Exchange, settings: Setting[]): Promise<void> {
  const rejection = await exchange.set(settings.map(commandOf).join(';')).catch(keepExecutionError);
  const wrong = await exchange.queryAs(settings.map(([header]) => `${header}?`).join(';'), (line) => {
    const replies = parseList(line, ';');
    if (replies.length !== settings.length) throw MalformedReply.expected(`${settings.length} replies`, line);
    const pairs = settings.map((setting, i) => ({ setting, reply: replies[i] }));
    return pairs.find(({ setting, reply }) => !readsAs(reply, expectedOf(setting)));
  });
  if (!wrong) {
    if (rejection) throw rejection;
    return;
  }
  const { setting, reply } = wrong;
  // An entry with a maker's own code may be a note from before, which does not explain a wrong setting.
  if (rejection?.errors.some(({ code }) => code < 0))
    throw new RejectedError(exchange.name, commandOf(setting), rejection.errors);
  throw new ReplyError(exchange.name, commandOf(setting), `reads back ${excerpt(reply)}`);
}

/** After an execution error the read-back shows which setting was refused. After a command error it would fail too. */
function keepExecutionError(error: unknown): RejectedError {
  if (error instanceof RejectedError && error.errors.every(({ code }) => code <= -200 || code > 0)) return error;
  throw error;
}

function commandOf([header, value]: Setting): string {
  return typeof value === 'boolean' ? `${header} ${value ? 'ON' : 'OFF'}` : `${header} ${value}`;
}

function expectedOf([, value, reply]: Setting): Expected {
  return reply ?? value;
}
