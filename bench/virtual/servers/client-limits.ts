/**
 * How many clients an instrument's raw socket serves at a time, by driver. One is assumed for every driver that is not
 * listed, and is certain for a serial port. VXI-11 and HiSLIP are made for several.
 */
const SOCKET_CLIENTS: Record<string, number> = {
  // The user's guide of its sibling, the EDU36311A, under "Using sockets".
  'keysight-e36300': 2,
};

export function socketClientsOf(driver: string): number {
  return SOCKET_CLIENTS[driver] ?? 1;
}
