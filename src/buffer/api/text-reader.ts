import { check } from '../check.js';
import { shareClass } from '../copies.js';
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

/** The search plugin makes the same key, since all that the engine's index exports is public. */
const END_OF_LITERAL: unique symbol = Symbol.for('vipbuf.endOfLiteral');

/** About what a line in an array takes: its slot, and a string's header. */
const BYTES_PER_LINE = 40;

/**
 * The functions for reading text, shared by buffers and snapshots. Each costs O(log n), plus the length of
 * the text that it returns. On a lazy file, each scans only as far as it reads, unless it says otherwise.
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

  /** Returns the text between two offsets. By default it returns the whole text. */
  GetText(from: number = 0, to: number = this[ROPE].length()): string {
    checkRange(this[ROPE], from, to);
    check.stringLength(to - from);
    return this[ROPE].readPaced(from, to);
  }

  /** Returns every line as a string, without its line break. */
  GetTextAsArray(): string[] {
    const rope = this[ROPE];
    check.stringLength(rope.length());
    if (rope.lineCount() > MAX_ARRAY_LENGTH) {
      throw new VipbufError(
        'TOO_LARGE',
        `${rope.lineCount()} lines do not fit in one array. Iterate with Lines().`,
      );
    }
    const text = rope.readPaced(0, rope.counted);
    rope.pace?.(rope.lineCount() * BYTES_PER_LINE);
    return text.split('\n');
  }

  /** Returns the length of the text in UTF-16 code units. On a lazy file, this scans the whole file. */
  GetLength(): number {
    return this[ROPE].length();
  }

  /**
   * Returns the approximate length, for a progress bar or a scroll bar. It does not scan a file, or any other
   * source that can estimate its length. The result is exact once the source has been scanned.
   */
  EstimateLength(): number {
    return this[ROPE].estimateLength();
  }

  /** Returns the number of lines, which is at least 1. On a lazy file, this scans the whole file. */
  GetNumberOfLines(): number {
    return this[ROPE].lineCount();
  }

  /** Returns the number of the last line. On a lazy file, this scans the whole file. */
  GetLastLineIndex(): number {
    return this[ROPE].lineCount() - 1;
  }

  /** Whether there is a line with this number. */
  HasLine(line: number): boolean {
    return check.integer(line, 'The line') >= 0 && this[ROPE].startOfLine(line) >= 0;
  }

  /** Limits an offset to the text. Returns `offset`, or the text's length if that is smaller. */
  ClampOffset(offset: number): number {
    return this[ROPE].reaches(check.index(offset, 'The offset')) ? offset : this[ROPE].counted;
  }

  /** Returns the text of a line, without its line break. The default is the cursor's line. */
  GetLineText(line?: number): string {
    const rope = lineOf(this, line);
    check.stringLength(rope.lineEnd - rope.lineStart);
    return rope.readPaced(rope.lineStart, rope.lineEnd);
  }

  /** Returns the text of a line, with its line break. The last line has no line break. */
  GetLineTextWithNewline(line?: number): string {
    const text = this.GetLineText(line);
    const rope = lineOf(this, line);
    return rope.lineEnd < rope.counted ? text + '\n' : text;
  }

  /** Returns the length of a line, without its line break. The default is the cursor's line. */
  GetLineLength(line?: number): number {
    const { lineStart, lineEnd } = lineOf(this, line);
    return lineEnd - lineStart;
  }

  /**
   * Converts a line and a character to an offset. A character past the end of the line means the line's end.
   */
  GetOffset(line: number, character: number): number {
    const rope = this[ROPE];
    // The start of a line is known without counting to its end, which may be far away.
    const start = character === 0 ? rope.startOfLine(check.index(line, 'The line')) : -1;
    return start >= 0 ? start : pointAt(rope, line, character).offset;
  }

  /** Converts an offset to `[line, character]`. */
  GetPosition(offset: number): Position {
    const rope = this[ROPE];
    return positionOf(rope, rope.pairStart(checkOffset(rope, offset, 'The offset')));
  }

  /**
   * Returns the offset one character after `offset`. A character here is a grapheme cluster, such as a whole
   * emoji. It stops at the end of the text.
   */
  GetNextCharacterOffset(offset: number): number {
    const rope = this[ROPE];
    return characterEnd(rope, rope.pairStart(checkOffset(rope, offset, 'The offset')));
  }

  /**
   * Returns the offset one character before `offset`. A character here is a grapheme cluster, such as a whole
   * emoji. It stops at 0.
   */
  GetPreviousCharacterOffset(offset: number): number {
    const rope = this[ROPE];
    return characterStart(rope, rope.pairStart(checkOffset(rope, offset, 'The offset')));
  }

  /**
   * Iterates over the lines from `from` up to but not including `to`. Edits made after the call do not affect
   * it.
   */
  Lines(from: number = 0, to?: number): IterableIterator<string> {
    const rope = this[ROPE].fork();
    check.index(from, 'The first line');
    const end = to === undefined ? Infinity : check.count(to, 'The end line', from, Infinity);
    const start = rope.startOfLine(from);
    if (start < 0 && from > rope.lineCount()) throw noSuchLine(rope, from);
    return new LineIterator(rope, start, start < 0 ? 0 : end - from);
  }

  /**
   * Iterates over the text between two offsets, a few kilobytes at a time. Edits made after the call do not
   * affect it.
   */
  Chunks(from: number = 0, to?: number): IterableIterator<string> {
    checkRange(this[ROPE], from, to === undefined ? from : to);
    return chunks(this[ROPE].fork(), from, to ?? Infinity);
  }

  /**
   * For code that saves files. Like `Chunks`, but it yields a reference to text that is still in a source,
   * without reading that text.
   */
  Pieces(from: number = 0, to?: number): IterableIterator<Piece> {
    checkRange(this[ROPE], from, to === undefined ? from : to);
    return pieces(this[ROPE].fork(), from, to ?? Infinity);
  }

  /**
   * An offset from which on a literal is known not to start, or `Infinity`. It takes a few milliseconds at most.
   * @internal
   */
  [END_OF_LITERAL](literal: string): number {
    return this[ROPE].endOfLiteral(literal);
  }
}

/** The reader's rope, on the given line or the position's. */
export function lineOf(reader: TextReader, line: number | undefined): RopeReader {
  const rope = reader[ROPE];
  if (line === undefined) rope.findOffset(reader[CURSOR].offset);
  else findLine(rope, line);
  return rope;
}

shareClass(TextReader, 'TextReader');
