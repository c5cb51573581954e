// Between what users pass and get (lines and characters) and what the engine keeps (offsets).
import { check } from '../check.js';
import type { Cursor, Point } from '../selection/cursor.js';
import { VipbufError } from '../errors.js';
import type { RopeReader } from '../rope/reader.js';

/** A place in the text, as `[line, character]`. Both count from 0. Characters are UTF-16 code units. */
export type Position = [line: number, character: number];

/** The start and the end of a selection, in text order. */
export type SelectionBoundaries = [
  startLine: number,
  startCharacter: number,
  endLine: number,
  endCharacter: number,
];

export function noSuchLine(rope: RopeReader, line: number): VipbufError {
  return new VipbufError(
    'OUT_OF_RANGE',
    `There is no line ${line}: lines run from 0 to ${rope.lineCount() - 1}.`,
  );
}

/** Checks a line number, and leaves the rope's `lineStart` and `lineEnd` on that line. */
export function findLine(rope: RopeReader, line: unknown): number {
  const number = check.index(line, 'The line');
  if (!rope.findLine(number)) throw noSuchLine(rope, number);
  return number;
}

export function checkOffset(rope: RopeReader, offset: unknown, name: string): number {
  const index = check.index(offset, name);
  if (rope.reaches(index)) return index;
  throw new VipbufError('OUT_OF_RANGE', `${name} is ${index}, but offsets run from 0 to ${rope.counted}.`);
}

export function checkRange(rope: RopeReader, from: number, to: number): void {
  if (Number.isInteger(from) && Number.isInteger(to) && from >= 0 && from <= to && to <= rope.counted) return;
  if (checkOffset(rope, from, '"from"') > checkOffset(rope, to, '"to"')) {
    throw new VipbufError('INVALID_ARGUMENT', `"from" is ${from}, which is after "to", ${to}. Swap them.`);
  }
}

export function pointAt(rope: RopeReader, line: unknown, character: unknown): Point {
  findLine(rope, line);
  const { lineStart, lineEnd } = rope;
  const index = check.index(character, 'The character');
  const overhang = index - (lineEnd - lineStart);
  return overhang >= 0
    ? { offset: lineEnd, overhang }
    : { offset: rope.pairStart(lineStart + index), overhang: 0 };
}

export function positionOf(rope: RopeReader, offset: number): Position {
  const line = rope.lineAt(offset);
  return [line, offset - rope.startOfLine(line)];
}

export function positionOfPoint(rope: RopeReader, { offset, overhang }: Point): Position {
  const position = positionOf(rope, offset);
  position[1] += overhang;
  return position;
}

export function boundariesOf(rope: RopeReader, cursor: Cursor): SelectionBoundaries | undefined {
  const range = cursor.range();
  return range && [...positionOfPoint(rope, range[0]), ...positionOfPoint(rope, range[1])];
}
