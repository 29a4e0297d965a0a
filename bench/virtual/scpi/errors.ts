const TEXTS = {
  '-101': 'Invalid character',
  '-102': 'Syntax error',
  '-103': 'Invalid separator',
  '-104': 'Data type error',
  '-108': 'Parameter not allowed',
  '-109': 'Missing parameter',
  '-113': 'Undefined header',
  '-114': 'Header suffix out of range',
  '-131': 'Invalid suffix',
  '-138': 'Suffix not allowed',
  '-151': 'Invalid string data',
  '-161': 'Invalid block data',
  '-171': 'Invalid expression',
  '-200': 'Execution error',
  '-211': 'Trigger ignored',
  '-213': 'Init ignored',
  '-221': 'Settings conflict',
  '-222': 'Data out of range',
  '-223': 'Too much data',
  '-224': 'Illegal parameter value',
  '-225': 'Out of memory',
  '-230': 'Data corrupt or stale',
  '-232': 'Invalid format',
  '-240': 'Hardware error',
  '-241': 'Hardware missing',
  '-256': 'File name not found',
  '-257': 'File name error',
  '-300': 'Device specific error',
  '-350': 'Queue overflow',
  '-363': 'Input buffer overrun',
  '-410': 'Query INTERRUPTED',
  '-420': 'Query UNTERMINATED',
  // The makers' own.
  '50': 'Extern reference out of range or disconnected',
  '512': 'Reference unlocked',
} as const;

type NumberOf<Text> = Text extends `${infer Code extends number}` ? Code : never;
export type ErrorCode = NumberOf<keyof typeof TEXTS>;

/** A refusal. Thrown by a command, it enters the instrument's error queue as `<code>,"<text>;<detail>"`. */
export class ScpiError extends Error {
  override readonly name = 'ScpiError';

  constructor(
    readonly code: ErrorCode,
    detail?: string,
  ) {
    super(detail === undefined ? TEXTS[code] : `${TEXTS[code]};${detail}`);
  }

  /** Whether the message could not be understood, so that its remaining commands are dropped. */
  get isCommandError(): boolean {
    return this.code > -200 && this.code < 0;
  }
}
