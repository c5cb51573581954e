import { VipbufError } from './errors.js';
import { MAX_REPEAT, MAX_STRING_LENGTH } from './limits.js';

const SHOWN_LENGTH = 40;

function show(value: unknown): string {
  if (typeof value === 'string') {
    return JSON.stringify(value.slice(0, SHOWN_LENGTH)) + (value.length > SHOWN_LENGTH ? '…' : '');
  }
  if (typeof value === 'function') return 'a function';
  if (Array.isArray(value)) return 'an array';
  return typeof value === 'object' && value !== null ? 'an object' : String(value);
}

function fail(name: string, expected: string, value: unknown): never {
  throw new VipbufError('INVALID_ARGUMENT', `${name} must be ${expected}, not ${show(value)}.`);
}

function index(value: unknown, name: string): number {
  if (!Number.isSafeInteger(value) || (value as number) < 0) {
    fail(name, 'a whole number, 0 or more', value);
  }
  return (value as number) + 0; // turns -0 into 0
}

/**
 * Run-time checks for a command's arguments, which macros pass untyped. Each check returns the value if it is
 * valid. Otherwise it throws a {@link VipbufError} that names the argument and its value.
 */
export const check = {
  /** Throws `INVALID_ARGUMENT`, saying that `name` must be `expected`. */
  fail,

  /** Checks for a whole number, 0 or more. */
  index,

  /** Checks for a whole number, which may be negative. */
  integer(value: unknown, name: string): number {
    return Number.isSafeInteger(value) ? (value as number) : fail(name, 'a whole number', value);
  },

  /** Checks for a whole number from `least` to `most`. A greater one throws `TOO_LARGE`. */
  count(value: unknown, name: string, least: number = 0, most: number = MAX_REPEAT): number {
    const count = index(value, name);
    if (count < least) fail(name, `${least} or more`, value);
    if (count > most) throw new VipbufError('TOO_LARGE', `${name} is ${count}, but the limit is ${most}.`);
    return count;
  },

  /** Checks for a string. */
  string(value: unknown, name: string): string {
    return typeof value === 'string' ? value : fail(name, 'a string', value);
  },

  /** Checks for `true` or `false`. */
  boolean(value: unknown, name: string): boolean {
    return typeof value === 'boolean' ? value : fail(name, 'true or false', value);
  },

  /** Checks for a function. */
  callback<T>(value: T, name: string): T {
    return typeof value === 'function' ? value : fail(name, 'a function', value);
  },

  /** Checks for one of the strings in `choices`. */
  oneOf<const T extends string>(value: unknown, name: string, choices: readonly T[]): T {
    if (choices.includes(value as T)) return value as T;
    return fail(name, choices.map((choice) => `'${choice}'`).join(' or '), value);
  },

  /** Checks for an options object. `undefined` gives `{}`. If you pass `known`, any other key is refused. */
  options<T extends object>(
    value: T | undefined,
    name: string,
    known?: readonly (keyof T & string)[],
  ): Partial<T> {
    if (value === undefined) return {};
    if (typeof value !== 'object' || value === null || Array.isArray(value)) {
      fail(name, 'an object', value);
    }
    if (known) {
      for (const key of Object.keys(value)) {
        if (known.includes(key as never)) continue;
        throw new VipbufError(
          'INVALID_ARGUMENT',
          `Unknown key ${show(key)} in ${name.replace(/^The /, 'the ')}. It must be one of: ${known.join(', ')}.`,
        );
      }
    }
    return value;
  },

  /**
   * Checks the length of a string that you are about to build. Throws `TOO_LARGE` if no string can be that
   * long.
   */
  stringLength(length: number): number {
    if (length <= MAX_STRING_LENGTH) return length;
    throw new VipbufError(
      'TOO_LARGE',
      `${length} characters do not fit in one string (the limit is ${MAX_STRING_LENGTH}). ` +
        'Read a range, or iterate with Lines() or Chunks().',
    );
  },
};
