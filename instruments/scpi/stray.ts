// Bytes that are never part of a reply: Telnet's negotiation (RFC 854), padding and flow control.

const [IAC, DONT, WILL, SUBNEGOTIATION, SUBNEGOTIATION_END] = [255, 254, 251, 250, 240];
const FILLERS = [0x00, 0x11, 0x13];
const LONGEST_SUBNEGOTIATION = 256; // bytes

/** How many stray bytes `data` starts with. More than it has, if their end is still to come. */
export function strayLength(data: Buffer): number {
  if (FILLERS.includes(data[0])) return 1;
  if (data[0] !== IAC) return 0;
  if (data.length === 1) return 2;
  if (data[1] >= WILL && data[1] <= DONT) return 3;
  if (data[1] !== SUBNEGOTIATION) return data[1] >= SUBNEGOTIATION_END ? 2 : 0;
  const end = data.indexOf(Buffer.of(IAC, SUBNEGOTIATION_END));
  return end < 0 ? Math.min(data.length + 1, LONGEST_SUBNEGOTIATION) : end + 2;
}

/** A line without the Telnet commands inside it. No text holds their first byte. */
export function withoutTelnet(line: Buffer): Buffer {
  const pieces: Buffer[] = [];
  let rest = line;
  for (let at = rest.indexOf(IAC); at >= 0; at = rest.indexOf(IAC)) {
    const length = strayLength(rest.subarray(at));
    pieces.push(rest.subarray(0, length === 0 ? at + 1 : at));
    rest = rest.subarray(at + Math.max(length, 1));
  }
  return pieces.length === 0 ? line : Buffer.concat([...pieces, rest]);
}
