import { distance } from 'fastest-levenshtein';
import type { z } from 'zod';
import { isObject } from './json.js';
import { quoted } from './text.js';

export type KeyPath = readonly PropertyKey[];

export interface Problem {
  path: KeyPath;
  cause: string;
}

type Schema = z.core.$ZodType;
type Issue = z.core.$ZodIssue;

const TYPE_NAMES: Record<string, string> = {
  string: 'text',
  number: 'a number',
  int: 'a whole number',
  boolean: 'true or false',
  array: 'a list',
  tuple: 'a list',
  object: 'keys with values',
  record: 'keys with values',
};

const definitionOf = (schema: Schema): z.core.$ZodTypes['_zod']['def'] => (schema as z.core.$ZodTypes)._zod.def;

/** What a schema can stand for, with optionals, defaults, pipes and unions opened. */
function alternatives(schema: Schema): Schema[] {
  const definition = definitionOf(schema);
  if ('innerType' in definition) return alternatives(definition.innerType);
  if (definition.type === 'union') return definition.options.flatMap(alternatives);
  if (definition.type === 'pipe') return [definition.in, definition.out].flatMap(alternatives);
  if (definition.type === 'lazy') return alternatives(definition.getter());
  return [schema];
}

function childOf(schema: Schema, step: PropertyKey): Schema | null | undefined {
  const definition = definitionOf(schema);
  if (definition.type === 'array') return definition.element;
  if (definition.type === 'record') return definition.valueType;
  if (definition.type === 'tuple') return definition.items[Number(step)] ?? definition.rest;
  if (definition.type !== 'object') return undefined;
  return Object.hasOwn(definition.shape, step) ? definition.shape[String(step)] : definition.catchall;
}

function schemasAt(root: Schema, path: KeyPath): Schema[] {
  return path.reduce<Schema[]>(
    (schemas, step) => schemas.flatMap((schema) => childOf(schema, step) ?? []).flatMap(alternatives),
    alternatives(root),
  );
}

function keysOf(schema: Schema): string[] {
  const definition = definitionOf(schema);
  if (definition.type === 'object') return Object.keys(definition.shape);
  return definition.type === 'record' ? [...(definition.keyType._zod.values ?? [])].map(String) : [];
}

/** The highest `formatVersion` that a schema names. */
export function newestVersion(schema: Schema): number | undefined {
  const values = schemasAt(schema, ['formatVersion']).flatMap((version) => [...(version._zod.values ?? [])]);
  const versions = values.filter((value) => typeof value === 'number');
  return versions.length > 0 ? Math.max(...versions) : undefined;
}

/** As in `transmitters[2].x`. */
export function pathText(path: KeyPath): string {
  const steps = path.map((step) => (typeof step === 'number' ? `[${step}]` : `.${String(step)}`));
  return steps.join('').replace(/^\./, '');
}

function nearest(word: string, choices: string[]): string | undefined {
  const cost = (choice: string): number => distance(word.slice(0, 100).toLowerCase(), choice.toLowerCase());
  return choices.toSorted((a, b) => cost(a) - cost(b))[0];
}

function shown(value: unknown): string {
  if (typeof value === 'string') return quoted(value);
  if (value === null) return 'nothing';
  return typeof value === 'object' ? TYPE_NAMES[Array.isArray(value) ? 'array' : 'object'] : String(value);
}

/** Replaces a failed union by the issues of the branch that the writer most likely meant. */
function flatten(issue: Issue): Issue[] {
  if (issue.code !== 'invalid_union' || issue.errors.length === 0) return [issue];
  const isOtherKind = ({ code, path }: Issue): boolean =>
    path.length === 0 && (code === 'invalid_type' || code === 'invalid_value');
  const [best] = issue.errors.filter((branch) => !branch.some(isOtherKind)).sort((a, b) => a.length - b.length);
  return best ? best.flatMap((inner) => flatten({ ...inner, path: [...issue.path, ...inner.path] })) : [issue];
}

function expectation(issue: Issue): string[] {
  if (issue.code === 'invalid_type') return [TYPE_NAMES[issue.expected] ?? issue.expected];
  if (issue.code === 'invalid_value') return issue.values.map(shown);
  return issue.code === 'invalid_union' ? issue.errors.flat().flatMap(expectation) : [];
}

function causeOf(issue: Issue, value: unknown): string {
  const name = pathText(issue.path) || 'the file';
  const expected = [...new Set(expectation(issue))];
  if (value === undefined && expected.length > 0) return `${name} is missing`;
  const hasOwnMessage = !issue.message.startsWith('Invalid');
  if (expected.length === 0 || hasOwnMessage) return `${name}: ${issue.message}`;
  const choices = issue.code === 'invalid_value' && expected.length > 1 ? issue.values.map(String) : [];
  const guess = typeof value === 'string' ? nearest(value, choices) : undefined;
  const hint = guess ? `; did you mean ${quoted(guess)}?` : '';
  return `${name}: expected ${expected.join(' or ')}, found ${shown(value)}${hint}`;
}

function valueAt(root: unknown, path: KeyPath): unknown {
  return path.reduce((value, step) => (value as Record<PropertyKey, unknown> | null | undefined)?.[step], root);
}

/** Turns a schema's issues into sentences. Misspelt keys come first, and hide the "missing" that they cause. */
export function explainIssues(issues: Issue[], schema: Schema, value: unknown): Problem[] {
  const flat = issues.flatMap(flatten);
  const meant = new Set<string>();
  const typos = flat.flatMap((issue) => {
    if (issue.code !== 'unrecognized_keys') return [];
    const valid = schemasAt(schema, issue.path).flatMap(keysOf);
    const parent = valueAt(value, issue.path);
    const unused = valid.filter((key) => !(isObject(parent) && key in parent));
    return issue.keys.map((key) => {
      // Among equally near keys, one that is not given yet is the better guess.
      const guess = nearest(key, [...unused, ...valid]);
      if (guess) meant.add(pathText([...issue.path, guess]));
      const place = issue.path.length > 0 ? ` in ${pathText(issue.path)}` : '';
      const hint = guess ? `; did you mean ${quoted(guess)}?` : '';
      return { path: [...issue.path, key], cause: `unknown key ${quoted(key)}${place}${hint}` };
    });
  });
  const others = flat
    .filter(({ code, path }) => code !== 'unrecognized_keys' && !meant.has(pathText(path)))
    .map((issue) => ({ path: issue.path, cause: causeOf(issue, valueAt(value, issue.path)) }));
  return [...typos, ...others];
}
