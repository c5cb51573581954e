import { check } from '../check.js';
import { VipbufError } from '../errors.js';
import { characterEnd, characterStart } from '../graphemes.js';
import { MAX_ARRAY_LENGTH } from '../limits.js';
import { chunks, LineIterator, pieces } from '../rope/iterators.js';
import type { RopeReader } from '../rope/reader.js';
import type { Piece } from '../rope/source.js';
import { checkOffset, checkRange, findLine, noSuchLine, pointAt, positionOf } from './coordinates.js';
import type { Position } from './coordinates.js';
import { CURSOR, ROPE, KINDS } from './internals.js';
import type { Kinds } from './internals.js';

/**
 * The ways to read text, which a buffer and a snapshot share. Each costs O(log n) plus the text
 * that it returns. On a lazy file, each counts only as far as it reads, unless it says otherwise.
 */
export abstract class TextReader {
  /** @internal */
  static readonly [KINDS]: Kinds = { hostOnly: 'Pieces' };

  /** @internal */
  readonly [ROPE]: RopeReader;
  /** @internal */
  readonly [CURSOR]: { readonly offset: number };

  /** @internal */
  constructor(rope: RopeReader, cursor: { readonly offset: number }) {
    this[ROPE] = rope;
    this[CURSOR] = cursor;
  }

  /** The text between two offsets; by default all of it. */
  GetText(from: number = 0, to: number = this[ROPE].length()): string {
    checkRange(this[ROPE], from, to);
    check.stringLength(to - from);
    return this[ROPE].read(from, to);
  }

  /** Every line, without its line break. */
  GetTextAsArray(): string[] {
    const rope = this[ROPE];
    check.stringLength(rope.length());
    if (rope.lineCount() > MAX_ARRAY_LENGTH) {
      throw new VipbufError(
        'TOO_LARGE',
        `${rope.lineCount()} lines do not fit in one array. Iterate with Lines().`,
      );
    }
    return rope.read(0, rope.counted).split('\n');
  }

  /** The length in UTF-16 units. Counts the whole of a lazy file. */
  GetLength(): number {
    return this[ROPE].length();
  }

  /** About the length, for a progress bar or a scroll bar. It counts nothing of a source that can estimate, as a file can, and is exact once that is counted. */
  EstimateLength(): number {
    return this[ROPE].estimateLength();
  }

  /** The number of lines, which is at least 1. Counts the whole of a lazy file. */
  GetNumberOfLines(): number {
    return this[ROPE].lineCount();
  }

  /** The number of the last line. Counts the whole of a lazy file. */
  GetLastLineIndex(): number {
    return this[ROPE].lineCount() - 1;
  }

  /** Whether there is a line with this number. */
  HasLine(line: number): boolean {
    return check.integer(line, 'The line') >= 0 && this[ROPE].startOfLine(line) >= 0;
  }

  /** `offset`, or the length if the text is shorter than that. */
  ClampOffset(offset: number): number {
    return this[ROPE].reaches(check.index(offset, 'The offset')) ? offset : this[ROPE].counted;
  }

  /** The text of a line, by default the position's, without its line break. */
  GetLineText(line?: number): string {
    const rope = lineOf(this, line);
    check.stringLength(rope.lineEnd - rope.lineStart);
    return rope.read(rope.lineStart, rope.lineEnd);
  }

  /** The text of a line with its line break, which the last line does not have. */
  GetLineTextWithNewline(line?: number): string {
    const text = this.GetLineText(line);
    const rope = lineOf(this, line);
    return rope.lineEnd < rope.counted ? text + '\n' : text;
  }

  /** The length of a line, by default the position's, without its line break. */
  GetLineLength(line?: number): number {
    const { lineStart, lineEnd } = lineOf(this, line);
    return lineEnd - lineStart;
  }

  /** The offset of a position. A character past the end of its line means the end. */
  GetOffset(line: number, character: number): number {
    const rope = this[ROPE];
    // The start of a line is known without counting to its end, which may be far away.
    const start = character === 0 ? rope.startOfLine(check.index(line, 'The line')) : -1;
    return start >= 0 ? start : pointAt(rope, line, character).offset;
  }

  /** The position of an offset. */
  GetPosition(offset: number): Position {
    const rope = this[ROPE];
    return positionOf(rope, rope.pairStart(checkOffset(rope, offset, 'The offset')));
  }

  /** The offset after the character, as a reader sees it, that starts at `offset`. It stops at the end. */
  GetNextCharacterOffset(offset: number): number {
    const rope = this[ROPE];
    return characterEnd(rope, rope.pairStart(checkOffset(rope, offset, 'The offset')));
  }

  /** The offset before the character, as a reader sees it, that ends at `offset`. It stops at 0. */
  GetPreviousCharacterOffset(offset: number): number {
    const rope = this[ROPE];
    return characterStart(rope, rope.pairStart(checkOffset(rope, offset, 'The offset')));
  }

  /** Iterates over the lines from `from` up to but not including `to`, as they are at the call. */
  Lines(from: number = 0, to?: number): IterableIterator<string> {
    const rope = this[ROPE].fork();
    check.index(from, 'The first line');
    const end = to === undefined ? Infinity : check.count(to, 'The end line', from, Infinity);
    const start = rope.startOfLine(from);
    if (start < 0 && from > rope.lineCount()) throw noSuchLine(rope, from);
    return new LineIterator(rope, start, start < 0 ? 0 : end - from);
  }

  /** Iterates over the text between two offsets in parts of some kilobytes, as it is at the call. */
  Chunks(from: number = 0, to?: number): IterableIterator<string> {
    checkRange(this[ROPE], from, to === undefined ? from : to);
    return chunks(this[ROPE].fork(), from, to ?? Infinity);
  }

  /** Like `Chunks`, but text that lies in a source is named, not read. For code that saves files. */
  Pieces(from: number = 0, to?: number): IterableIterator<Piece> {
    checkRange(this[ROPE], from, to === undefined ? from : to);
    return pieces(this[ROPE].fork(), from, to ?? Infinity);
  }
}

/** The reader's rope, on the given line or the position's. */
export function lineOf(reader: TextReader, line: number | undefined): RopeReader {
  const rope = reader[ROPE];
  if (line === undefined) rope.findOffset(reader[CURSOR].offset);
  else findLine(rope, line);
  return rope;
}

/** An offset from which on a literal is known not to start, or `Infinity`. It reads no text. */
export function endOfLiteral(text: TextReader, literal: string): number {
  return text[ROPE].endOfLiteral(literal);
}
