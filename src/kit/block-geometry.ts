// Which text a block of each type covers.
import { VipbufError } from '../buffer/index.js';
import type { BlockType, Budget, SelectionBoundaries, TextBuffer } from '../buffer/index.js';
import { EVERYWHERE, linesOfRange } from './window.js';
import type { OffsetRange } from './window.js';

/** A buffer with the `display` plugin. */
export type BufferWithColumns = TextBuffer & {
  /** The number of columns between tab stops. */
  GetTabSize(): number;
  /** The display column of a character. */
  GetCharacterDisplayPosition(line: number, character: number): number;
  /** The character at a display column. */
  GetCharacterPositionInText(line: number, column: number): number;
};

/** The most lines of a vertical block that are copied or listed at once. */
export const MAX_BLOCK_LINES: number = 5_000_000;
/** The most spaces or fill that one line of a block may gain. */
export const MAX_BLOCK_WIDTH: number = 2 ** 24;
/** About the memory of one range, in UTF-16 units. */
const UNITS_PER_RANGE = 32;

/** The lines and the display columns of a vertical block. */
export interface BlockRectangle {
  /** Its first line. */
  readonly top: number;
  /** Its last line. */
  readonly bottom: number;
  /** Its first column. */
  readonly left: number;
  /** The column after its last. */
  readonly right: number;
}

/** The place where a display column falls in a line. */
export interface ColumnEdge {
  /** The offset of that place. */
  readonly offset: number;
  /**
   * The actual column at that offset. After a wide character it may be greater than the one asked for, and on
   * a short line smaller.
   */
  readonly column: number;
  /** Whether that place is the end of the line. */
  readonly endsLine: boolean;
}

/** Returns the lines and the display columns between the two ends of a selection. */
export function blockRectangle(buffer: BufferWithColumns, ends: SelectionBoundaries): BlockRectangle {
  const first = buffer.GetCharacterDisplayPosition(ends[0], ends[1]);
  const second = buffer.GetCharacterDisplayPosition(ends[2], ends[3]);
  return { top: ends[0], bottom: ends[2], left: Math.min(first, second), right: Math.max(first, second) };
}

/**
 * Finds where a display column falls in a line. A tab or a wide character that spans the column is not split:
 * it stays on the side where it starts.
 */
export function columnEdge(buffer: BufferWithColumns, line: number, column: number): ColumnEdge {
  const start = buffer.GetOffset(line, 0);
  const length = buffer.GetLineLength(line);
  let character = buffer.GetCharacterPositionInText(line, column);
  if (character >= length)
    return { offset: start + length, column: column - character + length, endsLine: true };
  if (buffer.GetCharacterDisplayPosition(line, character) < column) {
    character = buffer.GetNextCharacterOffset(start + character) - start;
    column = buffer.GetCharacterDisplayPosition(line, character);
  }
  return { offset: start + character, column, endsLine: character === length };
}

/** Returns the character index at which a display column falls in a line. It may be past the line's end. */
export function characterAtColumn(buffer: BufferWithColumns, line: number, column: number): number {
  const edge = columnEdge(buffer, line, column);
  return edge.offset - buffer.GetOffset(line, 0) + Math.max(0, column - edge.column);
}

/** The lines from `top` to `bottom`, with the last one's break if it has one. */
function wholeLines(buffer: BufferWithColumns, top: number, bottom: number): OffsetRange {
  const end = buffer.GetOffset(bottom, 0) + buffer.GetLineLength(bottom);
  return [buffer.GetOffset(top, 0), buffer.ClampOffset(end + 1)];
}

/**
 * Returns the ranges of offsets that a block covers. A vertical block has one range for each line, and other
 * blocks have just one. Pass `window` to get only the ranges that touch that part of the text.
 */
export function blockRanges(
  buffer: BufferWithColumns,
  type: BlockType,
  ends: SelectionBoundaries,
  budget?: Budget,
  window: Readonly<OffsetRange> = EVERYWHERE,
): OffsetRange[] {
  let ranges: OffsetRange[];
  if (type === 'stream') ranges = [[buffer.GetOffset(ends[0], ends[1]), buffer.GetOffset(ends[2], ends[3])]];
  else if (type === 'horizontal') ranges = [wholeLines(buffer, ends[0], ends[2])];
  else {
    const [first, last] = linesOfRange(buffer, window);
    const rows = { top: Math.max(ends[0], first), bottom: Math.min(ends[2], last) };
    ranges = rowsOf(buffer, { ...blockRectangle(buffer, ends), ...rows }, budget);
  }
  return ranges.filter((range) => range[0] <= window[1] && range[1] >= window[0]);
}

function rowsOf(
  buffer: BufferWithColumns,
  { top, bottom, left, right }: BlockRectangle,
  budget?: Budget,
): OffsetRange[] {
  const lines = Math.max(0, bottom - top + 1);
  if (lines > MAX_BLOCK_LINES) {
    throw new VipbufError(
      'TOO_LARGE',
      `The vertical block has ${lines} lines; at most ${MAX_BLOCK_LINES} are read at once. Select fewer lines at a time.`,
    );
  }
  budget?.spend(lines * UNITS_PER_RANGE);
  return Array.from({ length: lines }, (_, row) => [
    columnEdge(buffer, top + row, left).offset,
    columnEdge(buffer, top + row, right).offset,
  ]);
}

function checkWidth(columns: number): number {
  if (columns <= MAX_BLOCK_WIDTH) return columns;
  throw new VipbufError(
    'TOO_LARGE',
    `A line would gain ${columns} columns of padding or fill, but the limit is ${MAX_BLOCK_WIDTH}. Use a nearer column.`,
  );
}

/**
 * Returns the spaces that fill from one column to another, or `''` if `to` is not after `from`. Throws
 * `TOO_LARGE` if there would be too many.
 */
export function spacesBetween(from: number, to: number): string {
  return ' '.repeat(checkWidth(Math.max(0, to - from)));
}
