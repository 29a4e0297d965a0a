import { ResourceError } from '../errors.js';

/** A parsed VISA resource string. Without a port, VXI-11 asks the host's portmapper. */
export type Resource =
  | { transport: 'socket'; host: string; port: number }
  | { transport: 'vxi11'; host: string; port?: number; device: string }
  | { transport: 'hislip'; host: string; port: number; device: string }
  | { transport: 'serial'; path: string };

export const HISLIP_PORT = 4880;
const LONGEST = 1024;

const FORMS =
  'TCPIP::host::5025::SOCKET, TCPIP::host::inst0::INSTR (VXI-11), TCPIP::host::hislip0::INSTR, ' +
  'ASRL/dev/ttyUSB0::INSTR or ASRL3::INSTR (COM3)';

const UNSUPPORTED: [RegExp, string][] = [
  [
    /^USB\d*::/i,
    "USB instruments are not supported. Use the instrument's LAN port, as TCPIP::host::5025::SOCKET or " +
      'TCPIP::host::INSTR; a USB serial adapter is ASRL/dev/ttyUSB0::INSTR',
  ],
  [
    /^(GPIB|PRLGX)[\w-]*::/i,
    'GPIB cards and adapters are not supported. Reach the instrument through a LAN gateway with VXI-11, as ' +
      'TCPIP::gateway::gpib0,ADDRESS::INSTR',
  ],
];

/** Reads a VISA resource string, in any letter case. Throws a `ResourceError` that says what to write instead. */
export function parseResource(resource: string, platform: string = process.platform): Resource {
  const text = resource.trim();
  if (text.length > LONGEST) throw new ResourceError(text, `longer than ${LONGEST} characters`);
  for (const [pattern, advice] of UNSUPPORTED) if (pattern.test(text)) throw new ResourceError(text, advice);
  const parsed = parseSerial(text, platform) ?? parseNetwork(text);
  if (!parsed) throw new ResourceError(text, `not a VISA resource string. Write ${FORMS}`);
  return parsed;
}

function parseSerial(text: string, platform: string): Resource | undefined {
  const port = text.match(/^ASRL(.*)$/i)?.[1].replace(/::INSTR$/i, '');
  if (!port || port.includes('::')) return undefined;
  if (!/^\d+$/.test(port)) return { transport: 'serial', path: port };
  if (Number(port) < 1) throw new ResourceError(text, 'serial ports are numbered from 1');
  return { transport: 'serial', path: platform === 'win32' ? `COM${Number(port)}` : `/dev/ttyS${Number(port) - 1}` };
}

function parseNetwork(text: string): Resource | undefined {
  const match = text.match(/^TCPIP\d*::(?:\[([\w:.%]+)\]|([\w.-]+))(?:,(\w+))?(::.*)?$/i);
  if (!match) return undefined;
  const [, bracketed, named, corePort, rest = ''] = match;
  const host = bracketed ?? inDecimal(text, named);
  const socketPort = rest.match(/^::([^:]*)::SOCKET$/i)?.[1];
  if (socketPort !== undefined) {
    return corePort ? undefined : { transport: 'socket', host, port: parsePort(text, socketPort) };
  }
  const device = rest.replace(/::INSTR$/i, '').slice(2) || 'inst0';
  if (/^(\d+|SOCKET)$/i.test(device)) {
    throw new ResourceError(text, `a raw socket is written TCPIP::${host}::PORT::SOCKET`);
  }
  // Gateways put "::" inside brackets: usb0[1234::5678::SERIAL::0].
  if (!/^[\w,.-]+(\[[^\]]*\])?$/.test(device)) return undefined;
  if (/^hislip/i.test(device)) {
    const [name, port = corePort, ...more] = device.split(',');
    if (more.length > 0) return undefined;
    return {
      transport: 'hislip',
      host,
      port: port === undefined ? HISLIP_PORT : parsePort(text, port),
      device: lowered(name),
    };
  }
  return { transport: 'vxi11', host, device: lowered(device), ...(corePort && { port: parsePort(text, corePort) }) };
}

/** Front panels pad with zeros, as in 192.168.001.010, which the system's resolver would read as octal. */
function inDecimal(resource: string, host: string): string {
  if (!/^[\d.]+$/.test(host)) return host;
  const bytes = host.split('.');
  if (bytes.length === 4 && bytes.every((byte) => byte !== '' && Number(byte) <= 255))
    return bytes.map(Number).join('.');
  throw new ResourceError(resource, 'an IP address is four numbers from 0 to 255');
}

/** VISA ignores case, but instruments know the standard names in lower case only. A gateway's own names stay. */
function lowered(device: string): string {
  return device.replace(/^(inst|hislip|gpib|usb)(?=\d*([,[]|$))/i, (name) => name.toLowerCase());
}

function parsePort(resource: string, text: string): number {
  const port = /^\d+$/.test(text) ? Number(text) : 0;
  if (port < 1 || port > 65535) throw new ResourceError(resource, 'the port must be a number from 1 to 65535');
  return port;
}
