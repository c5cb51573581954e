import { check } from '../buffer/index.js';
import type { TextReader } from '../buffer/index.js';

/** The offsets at which some text starts and ends. */
export type OffsetRange = [from: number, to: number];

export const EVERYWHERE: Readonly<OffsetRange> = [0, Infinity];

/** Checks the optional offsets `from` and `to` of a query. Without `to`, the range ends at Infinity. */
export function checkOffsetRange(from: number = 0, to?: number): OffsetRange {
  const start = check.index(from, '"from"');
  return [start, to === undefined ? Infinity : check.count(to, '"to"', start, Infinity)];
}

/**
 * Returns the lines in which a range starts and ends. An end of `Infinity` stays `Infinity`, so that a lazy
 * file is not scanned to its end.
 */
export function linesOfRange(text: TextReader, window: Readonly<OffsetRange>): [first: number, last: number] {
  const lineAt = (offset: number): number =>
    offset === Infinity ? offset : text.GetPosition(text.ClampOffset(offset))[0];
  return [lineAt(window[0]), lineAt(window[1])];
}
