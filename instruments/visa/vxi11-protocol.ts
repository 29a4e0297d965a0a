export const CORE = { number: 0x0607af, version: 1 } as const;

export const PROCEDURE = {
  createLink: 10,
  write: 11,
  read: 12,
  readStatusByte: 13,
  trigger: 14,
  clear: 15,
  remote: 16,
  local: 17,
  lock: 18,
  unlock: 19,
  enableServiceRequest: 20,
  destroyLink: 23,
} as const;

export const FLAG = { end: 8, stopAtCharacter: 128 } as const;

/** Why a read ended: a mask, since several can hold at once. */
export const REASON = { count: 1, character: 2, end: 4 } as const;

export const ERROR = {
  none: 0,
  invalidLink: 4,
  notSupported: 8,
  outOfResources: 9,
  locked: 11,
  noLock: 12,
  timeout: 15,
} as const;

export const ERROR_TEXTS: Record<number, string> = {
  1: 'syntax error',
  3: 'device not accessible',
  4: 'invalid link',
  5: 'parameter error',
  6: 'channel not established',
  8: 'operation not supported',
  9: 'out of resources',
  11: 'locked by another client',
  17: 'I/O error',
  21: 'invalid address',
  23: 'aborted',
};
