import { promisify } from 'node:util';
import type { SerialPort } from 'serialport';
import type { SerialSettings } from '../connection.js';
import { Channel } from './channel.js';
import type { Deadline } from './deadline.js';
import type { Link } from './link.js';
import { StreamLink } from './stream.js';

/** Bits for one byte: start, data, parity and two stops. */
const LONGEST_FRAME = 12;

class SerialLink extends StreamLink {
  constructor(private readonly port: SerialPort) {
    super(new Channel(port, (data) => [data], port.baudRate / LONGEST_FRAME), 1024);
  }

  override async close(): Promise<void> {
    await super.close();
    await closePort(this.port);
  }
}

/** Opens a serial port, by default at 9600 baud, 8N1, without flow control. */
export async function openSerial(path: string, settings: SerialSettings, deadline: Deadline): Promise<Link> {
  // A native module: a rig without serial instruments never loads it.
  const { SerialPort } = await deadline.race(import('serialport'));
  const { baudRate = 9600, dataBits = 8, parity = 'none', stopBits = 1, flowControl } = settings;
  const software = flowControl === 'xon-xoff';
  const flow = { xon: software, xoff: software, rtscts: flowControl === 'rts-cts' };
  const port = new SerialPort({ path, baudRate, dataBits, parity, stopBits, ...flow, autoOpen: false });
  const opened = promisify(port.open).call(port);
  try {
    await deadline.race(opened);
    return new SerialLink(port);
  } catch (error) {
    opened.then(() => closePort(port)).catch(() => undefined);
    throw error;
  }
}

/** A port that is unplugged or already closed reports an error here, which changes nothing. */
function closePort(port: SerialPort): Promise<void> {
  return new Promise((resolve) => {
    if (port.isOpen) port.close(() => resolve());
    else resolve();
  });
}
