// Finds where a literal may be. Text that lies in a source is not read, if the source can look itself.
import type { ChunkRange, Piece, SourceChunk, TextReader } from '../../buffer/index.js';
import type { SearchRun } from './search-run.js';
import { splitsPair } from './surrogates.js';

const LONGEST_NEEDLE = 64;

/** A place from which on the literal may start. */
export interface Candidate {
  readonly offset: number;
  /** The text from there, if it is at hand and is one whole line between two line breaks. */
  readonly line?: string;
}

const END_OF_LITERAL: unique symbol = Symbol.for('vipbuf.endOfLiteral');

/** An offset from which on the text's source knows that the literal does not start, or `Infinity`. */
export function endOfLiteral(text: TextReader, literal: string): number {
  return (text as TextReader & { [END_OF_LITERAL](literal: string): number })[END_OF_LITERAL](literal);
}

export function lengthOf(piece: Piece): number {
  return typeof piece === 'string' ? piece.length : piece.to - piece.from;
}

/** The start of a literal, which is all that is looked for. */
function needleOf(literal: string): string {
  const start = literal.slice(0, LONGEST_NEEDLE - Number(splitsPair(literal, LONGEST_NEEDLE)));
  const lineEnd = start.indexOf('\n');
  return lineEnd > 0 ? start.slice(0, lineEnd) : start;
}

/** The offset of the first needle that starts in `part`, which lies at `offset`, or -1. */
function findIn(text: TextReader, needle: string, part: string, offset: number): number {
  const index = part.indexOf(needle);
  if (index >= 0) return offset + index;
  let cut = part.indexOf(needle[0], part.length - needle.length + 1);
  while (cut >= 0 && !needle.startsWith(part.slice(cut))) cut = part.indexOf(needle[0], cut + 1);
  if (cut < 0) return -1;
  const across = text.GetText(offset + cut, text.ClampOffset(offset + part.length + needle.length - 1));
  return across.includes(needle) ? offset + cut : -1;
}

function excerptsOf(piece: Piece, needle: string): ReturnType<NonNullable<SourceChunk['linesWith']>> {
  // What follows a piece that stops short of its chunk's end is not what the chunk has there.
  if (typeof piece === 'string' || piece.to < piece.chunk.length) return undefined;
  return piece.chunk.linesWith?.(needle);
}

/**
 * The candidates from `from` up to `to`, in order. The literal starts in their lines, or from the first
 * that has no line on, which is the last. It is not empty and holds no lone surrogate; it may hold line
 * breaks, and may end after `to`.
 */
export function* candidates(
  { text, sizes }: SearchRun,
  literal: string,
  from: number,
  to: number,
): Generator<Candidate> {
  const needle = needleOf(literal);
  // Close by, looking in a string is quicker than setting out over the pieces.
  const nearEnd = from + Math.min(8 * sizes.first, sizes.usual);
  const near = text.GetText(from, text.ClampOffset(Math.min(nearEnd, to)));
  let found = findIn(text, needle, near, from);
  let offset = from + near.length;
  for (const piece of found < 0 && offset === nearEnd ? text.Pieces(offset) : []) {
    const excerpts = excerptsOf(piece, needle);
    if (excerpts) {
      const chunkStart = offset - (piece as ChunkRange).from;
      for (const { from: index, text: line } of excerpts) {
        const start = chunkStart + index;
        if (start >= to) return;
        if (start + line.length <= offset) continue;
        const whole = start >= offset && line[0] === '\n' && line.endsWith('\n');
        if (!whole) return yield { offset: Math.max(start, offset) };
        yield { offset: start, line };
      }
    } else {
      const part = typeof piece === 'string' ? piece : piece.chunk.read().slice(piece.from, piece.to);
      found = findIn(text, needle, part, offset);
    }
    offset += lengthOf(piece);
    if (found >= 0 || offset >= to) break;
  }
  if (found >= 0 && found < to) yield { offset: found };
}
