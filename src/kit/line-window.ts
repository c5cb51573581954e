import type { TextReader } from '../buffer/index.js';

const FIRST_WINDOW = 256;

/**
 * Returns the length of a line, or `most` if the line is longer. Unlike `GetLineLength`, it scans a lazy file
 * no further than that.
 */
export function lineLengthUpTo(text: TextReader, line: number, most: number): number {
  const start = text.GetOffset(line, 0);
  for (let window = Math.min(most, FIRST_WINDOW); ; window = Math.min(most, window * 4)) {
    const stop = text.ClampOffset(start + window);
    if (text.GetPosition(stop)[0] > line) return text.GetLineLength(line);
    if (stop < start + window || window === most) return stop - start;
  }
}
