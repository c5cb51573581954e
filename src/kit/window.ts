import { check } from '../buffer/index.js';
import type { TextReader } from '../buffer/index.js';

/** The offsets at which some text starts and ends. */
export type OffsetRange = [from: number, to: number];

export const EVERYWHERE: Readonly<OffsetRange> = [0, Infinity];

/** The optional `from` and `to` of a query, checked. */
export function checkWindow(from: number = 0, to?: number): OffsetRange {
  const start = check.index(from, '"from"');
  return [start, to === undefined ? Infinity : check.count(to, '"to"', start, Infinity)];
}

export function touches([from, to]: OffsetRange, window: Readonly<OffsetRange>): boolean {
  return from <= window[1] && to >= window[0];
}

/** The first and the last line of a window. An open end is not counted up to. */
export function linesOf(text: TextReader, window: Readonly<OffsetRange>): [first: number, last: number] {
  const lineAt = (offset: number): number =>
    offset === Infinity ? offset : text.GetPosition(text.ClampOffset(offset))[0];
  return [lineAt(window[0]), lineAt(window[1])];
}
