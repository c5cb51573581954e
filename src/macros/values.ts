// The arguments of recorded commands, as JSON and as JavaScript source.
import { ChangeSet, check, Snapshot, VipbufError } from '../buffer/index.js';
import type { Budget } from '../buffer/index.js';
import { replaceEach } from '../kit/index.js';

/**
 * An argument as it is stored in a macro file. It is JSON. A value that JSON lacks, such as a RegExp, is an
 * object with a key that starts with `$`.
 */
export type MacroValue =
  null | boolean | number | string | readonly MacroValue[] | { readonly [key: string]: MacroValue };

/** Arrays and objects inside one another in one argument. It also ends a cycle. */
export const MAX_ARGUMENT_DEPTH: number = 100;

/** Called for each value that is copied. It throws when the script that gave the macro is out of time or memory. */
export type Pace = () => void;

const SPECIAL_NUMBERS = ['Infinity', '-Infinity', 'NaN'] as const;

// A regex with \p is slow to make, so it waits for its first use.
// The length is limited because a huge name would overflow the stack of V8's regexes.
export const identifierRegex = (): RegExp => /^[\p{ID_Start}$_][\p{ID_Continue}$]{0,9999}$/u;

/** Marks an object that is stored as what its `toJSON` gives. Other copies of vipbuf know the key. */
export const STORED_AS_JSON: unique symbol = Symbol.for('vipbuf.storedAsJson');

function checkDepth(depth: number): void {
  if (depth <= MAX_ARGUMENT_DEPTH) return;
  throw new VipbufError(
    'INVALID_ARGUMENT',
    `An argument is nested more than ${MAX_ARGUMENT_DEPTH} levels deep. Pass flatter data.`,
  );
}

/** Holds for the objects of another realm too. */
function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

function mapValues<T>(object: object, convert: (value: unknown) => T): Record<string, T> {
  return Object.fromEntries(Object.entries(object).map(([key, value]) => [key, convert(value)]));
}

const hasTag = (object: object): boolean => Object.keys(object).some((key) => key.startsWith('$'));

/** A frozen copy of an argument in its stored form. */
export function encode(value: unknown, pace?: Pace, depth: number = 0): MacroValue {
  return Object.freeze(copyToStore(value, pace, depth));
}

function copyToStore(value: unknown, pace: Pace | undefined, depth: number): MacroValue {
  pace?.();
  checkDepth(depth);
  const inner = (each: unknown): MacroValue => encode(each, pace, depth + 1);
  if (value === null || typeof value === 'string' || typeof value === 'boolean') return value;
  if (value === undefined) return { $undefined: true };
  if (typeof value === 'number') return Number.isFinite(value) ? value + 0 : { $number: String(value) };
  if (value instanceof RegExp) return { $regexp: value.source, flags: value.flags };
  if (value instanceof Snapshot) return value.GetText();
  if (Array.isArray(value) || value instanceof ChangeSet)
    return Array.from(value as Iterable<unknown>, inner);
  if (isPlainObject(value)) {
    const fields = mapValues(value, inner);
    return hasTag(fields) ? { $object: Object.freeze(fields) } : fields;
  }
  if (typeof value === 'object' && STORED_AS_JSON in value) return inner(JSON.parse(JSON.stringify(value)));
  const kind = typeof value === 'object' ? (value.constructor?.name ?? 'object') : typeof value;
  throw new VipbufError(
    'INVALID_ARGUMENT',
    `A macro cannot store an argument of the type ${kind}. Pass plain data instead.`,
  );
}

/** The argument that a stored value stands for. It checks the value, which may come from any file. */
export function decode(stored: unknown, pace?: Pace, depth: number = 0): unknown {
  pace?.();
  checkDepth(depth);
  const inner = (each: unknown): unknown => decode(each, pace, depth + 1);
  if (stored === null || ['string', 'boolean', 'number'].includes(typeof stored)) return stored;
  if (Array.isArray(stored)) return Array.from(stored, inner);
  if (!isPlainObject(stored)) return check.fail('An argument', 'JSON', stored);
  if (!hasTag(stored)) return mapValues(stored, inner);
  const keys = Object.keys(stored).sort().join(', ');
  if (keys === '$undefined') return undefined;
  if (keys === '$number') return Number(check.oneOf(stored.$number, '"$number"', SPECIAL_NUMBERS));
  if (keys === '$object' && isPlainObject(stored.$object)) return mapValues(stored.$object, inner);
  if (keys === '$regexp' || keys === '$regexp, flags') return regExpOf(stored);
  return check.fail('A tagged argument', 'a $regexp, $number, $undefined or $object', keys);
}

function regExpOf({ $regexp, flags = '' }: Record<string, unknown>): RegExp {
  const parts = [check.string($regexp, '"$regexp"'), check.string(flags, '"flags"')] as const;
  try {
    return new RegExp(...parts);
  } catch (cause) {
    throw new VipbufError('INVALID_ARGUMENT', `${(cause as Error).message}.`, { cause });
  }
}

/** What JSON escapes, and what would be invisible in a script, end its line, or end the HTML element around it. */
const unsafeInSourceRegex = (): RegExp =>
  /["\\\p{Cc}\p{Cs}\u2028\u2029\ufeff\p{Bidi_Control}]|<(?=\/script|!--)/giu;

function escaped([unit]: string[]): string {
  const inJson = JSON.stringify(unit).slice(1, -1);
  return inJson === unit ? `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}` : inJson;
}

/** A string literal for a script. */
export function quote(text: string, budget?: Budget): string {
  return `"${replaceEach(text, unsafeInSourceRegex(), escaped, budget)}"`;
}

function keySource(key: string): string {
  // Unless it is computed, this key sets the object's prototype.
  if (key === '__proto__') return `[${quote(key)}]`;
  return identifierRegex().test(key) ? key : quote(key);
}

/** JavaScript that evaluates to a decoded argument. */
export function sourceOf(value: unknown): string {
  if (typeof value === 'string') return quote(value);
  if (typeof value !== 'object' || value === null) return String(value);
  if (Array.isArray(value)) return `[${value.map(sourceOf).join(', ')}]`;
  if (value instanceof RegExp) {
    const isPlain = /^[ -;=-~]+$/.test(value.source);
    return isPlain ? String(value) : `new RegExp(${quote(value.source)}, ${quote(value.flags)})`;
  }
  const fields = Object.entries(value).map(([key, field]) => `${keySource(key)}: ${sourceOf(field)}`);
  return fields.length > 0 ? `{ ${fields.join(', ')} }` : '{}';
}
