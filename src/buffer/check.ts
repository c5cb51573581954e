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
 * Run-time checks for the arguments of commands, which macros call untyped. Each returns the value
 * or throws a {@link VipbufError} that names the argument and what it was given.
 */
export const check = {
  /** Throws `INVALID_ARGUMENT`, saying that `name` must be `expected`. */
  fail,

  /** A whole number, 0 or more. */
  index,

  /** A whole number of either sign. */
  integer(value: unknown, name: string): number {
    return Number.isSafeInteger(value) ? (value as number) : fail(name, 'a whole number', value);
  },

  /** A whole number from `least` to `most`; above that it is `TOO_LARGE`. */
  count(value: unknown, name: string, least: number = 0, most: number = MAX_REPEAT): number {
    const count = index(value, name);
    if (count < least) fail(name, `${least} or more`, value);
    if (count > most) throw new VipbufError('TOO_LARGE', `${name} is ${count}; the most is ${most}.`);
    return count;
  },

  /** A string. */
  string(value: unknown, name: string): string {
    return typeof value === 'string' ? value : fail(name, 'a string', value);
  },

  /** True or false. */
  boolean(value: unknown, name: string): boolean {
    return typeof value === 'boolean' ? value : fail(name, 'true or false', value);
  },

  /** A function. */
  callback<T>(value: T, name: string): T {
    return typeof value === 'function' ? value : fail(name, 'a function', value);
  },

  /** One of a few strings. */
  oneOf<const T extends string>(value: unknown, name: string, choices: readonly T[]): T {
    if (choices.includes(value as T)) return value as T;
    return fail(name, choices.map((choice) => `'${choice}'`).join(' or '), value);
  },

  /** An options object, or nothing, which gives `{}`. With `known`, any other key is refused. */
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
        if (!known.includes(key as never))
          fail(`A key of ${name.replace(/^The /, 'the ')}`, `one of ${known.join(', ')}`, key);
      }
    }
    return value;
  },

  /** The length of a string about to be built; `TOO_LARGE` if no string can be that long. */
  stringLength(length: number): number {
    if (length <= MAX_STRING_LENGTH) return length;
    throw new VipbufError(
      'TOO_LARGE',
      `${length} characters do not fit in one string (the most is ${MAX_STRING_LENGTH}). ` +
        'Read a range, or iterate with Lines() or Chunks().',
    );
  },
};
