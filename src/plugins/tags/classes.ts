// Reads the class that each tag function may take as its first argument.
import { check } from '../../buffer/index.js';
import type { TextBuffer } from '../../buffer/index.js';

const TAG = 'vipbuf.tag';

/** A line number that was given as a string must not pass for a class. */
export function isNumeral(text: string): boolean {
  return !Number.isNaN(Number(text));
}

/** The line attribute of a class's tags. */
export function tagOf(tagClass: string | undefined): string {
  if (tagClass === undefined) return TAG;
  if (isNumeral(check.string(tagClass, 'The class')))
    check.fail('The class', 'a name that does not look like a number', tagClass);
  return `${TAG}${JSON.stringify(tagClass)}`;
}

/** The class, or nothing, followed by the other arguments. */
export function classFirst<T>(
  ...args: (string | T | undefined)[]
): [string | undefined, ...(T | undefined)[]] {
  return (typeof args[0] === 'string' ? args : [undefined, ...args]) as [string | undefined, ...T[]];
}

export function taggedLine(
  buffer: TextBuffer,
  classOrLine: string | number | undefined,
  given: number | undefined,
): [line: number, tag: string] {
  const [tagClass, line = buffer.GetModificationLine()] = classFirst<number>(classOrLine, given);
  return [line, tagOf(tagClass)];
}

/** Two strings are a class and a name. One is a name. */
export function nameWithClass(first: string, second: unknown): [tag: string, name: string] {
  check.string(first, 'The name');
  if (typeof second !== 'string') return [TAG, first];
  return [tagOf(first), second];
}
