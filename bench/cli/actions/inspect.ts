import { describe } from '../../../reports/analyses/file-summary.js';
import { type InspectOptions, inspectFile, type Summary } from '../../../src/formats/inspect/inspect.js';
import { chooseChannel } from '../../../src/formats/samples/channels.js';
import { jsonText, writeOutput, writeRows } from '../terminal/output.js';
import { printable, warn } from '../terminal/terminal.js';

export interface InspectFlags extends InspectOptions {
  json?: boolean;
}

function narrowed(summary: Summary, file: string, channel: string | undefined): Summary {
  if (channel === undefined || !('channels' in summary)) return summary;
  const names = summary.channels.map(({ name }) => name);
  return { ...summary, channels: [summary.channels[chooseChannel(file, names, channel)]] };
}

export async function inspect(file: string, flags: InspectFlags): Promise<void> {
  const summary = narrowed(await inspectFile(file, flags, warn), file, flags.channel);
  if (flags.json) {
    await writeOutput(`${jsonText(summary, process.stdout.isTTY ? 2 : undefined)}\n`);
    return;
  }
  const { title, facts, rows } = describe(summary);
  const known = Object.entries(facts).filter(([, value]) => value !== undefined);
  const width = Math.max(...known.map(([name]) => name.length));
  const lines = known.map(([name, value]) => `  ${name.padEnd(width)}  ${String(value).replace(/\s+/g, ' ')}`);
  await writeOutput(printable(`${[title, ...lines].join('\n')}\n${rows?.length ? '\n' : ''}`));
  if (rows?.length) await writeRows(Object.keys(rows[0]), rows, 'table');
}
