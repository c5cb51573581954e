import { check } from '../check.js';
import { isHighSurrogate } from '../strings.js';
import { lengthOf, RUN_LENGTH } from './builder.js';
import { PacedString } from './paced-string.js';
import type { RopeReader } from './reader.js';
import type { Piece } from './source.js';

export function* pieces(reader: RopeReader, from: number, to: number): IterableIterator<Piece> {
  reader.reaches(from);
  while (from < to && from < reader.counted) {
    const piece = reader.pieceAt(from, to);
    from += lengthOf(piece);
    yield piece;
  }
  if (from >= to) return;
  // A walk over a whole file is much quicker if it builds no tree on the way.
  for (const chunk of reader.uncounted()) {
    yield { chunk, from: 0, to: Math.min(chunk.length, to - from) };
    if ((from += chunk.length) >= to) return;
  }
}

export function* chunks(reader: RopeReader, from: number, to: number): IterableIterator<string> {
  const enough = Math.min(RUN_LENGTH >> 1, reader.shape.leaf * reader.shape.branch);
  let text = '';
  while (from < to && reader.reaches(from + 1)) {
    const part = reader.readLeaf(from, to);
    from += part.length;
    text += part;
    if (text.length >= enough && !isHighSurrogate(part.charCodeAt(part.length - 1))) {
      yield text;
      text = '';
      reader.pace?.();
    }
  }
  if (text !== '') yield text;
}

const NO_OFFSETS = new Uint16Array(0);

/** Written out, because resuming a generator costs more than finding the next line. */
export class LineIterator implements IterableIterator<string> {
  private text: string = '';
  private index: number = 0;
  /** Where the line breaks of `text` are, if a block has them at hand, and which comes next. */
  private breakOffsets: Uint16Array = NO_OFFSETS;
  private nextBreak: number = 0;

  constructor(
    private readonly reader: RopeReader,
    /** The offset at which `text` ends. */
    private offset: number,
    private remaining: number,
  ) {}

  [Symbol.iterator](): this {
    return this;
  }

  next(): IteratorResult<string> {
    const done = this.remaining-- <= 0;
    let value: string | undefined;
    if (!done) {
      const { text, index, breakOffsets } = this;
      const end =
        this.nextBreak < breakOffsets.length ? breakOffsets[this.nextBreak++] : text.indexOf('\n', index);
      this.index = end + 1;
      value = end >= 0 ? text.slice(index, end) : this.finishLine(text.slice(index));
    }
    return { done, value } as IteratorResult<string>;
  }

  private finishLine(start: string): string {
    const line = new PacedString(this.reader.pace).add(start);
    while (this.reader.reaches(this.offset + 1)) {
      const text = (this.text = this.reader.readLeaf(this.offset, Infinity));
      this.breakOffsets = this.reader.blockAt(this.offset)?.breakOffsets ?? NO_OFFSETS;
      this.nextBreak = 1;
      this.offset += text.length;
      const end = text.indexOf('\n');
      check.stringLength(line.text.length + (end >= 0 ? end : text.length));
      if (end >= 0) {
        this.index = end + 1;
        return line.add(text.slice(0, end)).text;
      }
      line.add(text);
    }
    this.remaining = 0;
    return line.text;
  }
}
