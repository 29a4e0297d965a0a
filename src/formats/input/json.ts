import { InputError, messageOf } from '../../errors.js';
import { LIMITS } from './limits.js';
import { lineAt } from './text.js';

export type JsonObject = Record<string, unknown>;

export function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function checkNesting(text: string, file: string): void {
  let depth = 0;
  let inString = false;
  for (let i = 0; i < text.length; i++) {
    const character = text[i];
    if (character === '"') inString = !inString;
    else if (inString) i += character === '\\' ? 1 : 0;
    else if (character === ']' || character === '}') depth--;
    else if ((character === '[' || character === '{') && ++depth > LIMITS.nesting) {
      throw InputError.at(file, lineAt(text, i), `nested deeper than the limit of ${LIMITS.nesting} levels`);
    }
  }
}

export function parseJson(text: string, file: string): unknown {
  if (text.trim() === '') throw InputError.at(file, undefined, 'the file is empty');
  checkNesting(text, file);
  try {
    return JSON.parse(text);
  } catch (error) {
    const [cause, position] = messageOf(error).split(/ (?:in JSON )?at position /);
    const line = position === undefined ? undefined : lineAt(text, Number.parseInt(position, 10));
    throw InputError.at(file, line, `not valid JSON: ${cause.replace(/\s+/g, ' ')}`);
  }
}
