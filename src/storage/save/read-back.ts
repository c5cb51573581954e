import type { Piece } from '../../buffer/index.js';
import type { ExactText } from '../encoding/exact.js';
import { isWellFormed } from '../encoding/codec.js';
import { codecFor, withBreaks } from '../encoding/format.js';
import type { Format } from '../encoding/format.js';
import { ByteChunk, exactTextOf } from '../store/chunk.js';

/** How many invalid bytes may wait for the rest of a character, and one more. */
const REACH = 4;

const lengthOf = (piece: Piece): number => (typeof piece === 'string' ? piece.length : piece.to - piece.from);
const isTame = (piece: Piece): boolean =>
  typeof piece !== 'string' && piece.chunk instanceof ByteChunk && piece.chunk.tame;

/**
 * Watches a save for text that may read back differently: a CR before a line break becomes part of it,
 * and invalid bytes that an edit brought together may form a character. A false alarm costs one more
 * reading of the file. Bytes that are copied are looked at only where they meet others.
 */
export class ReadBack {
  mayDiffer: boolean = false;
  /** The last pieces, enough of them for `REACH` units. */
  private recent: Piece[] = [];

  constructor(private readonly format: Format) {}

  /** `atSeam` says that the piece is not encoded together with the one before. */
  notePiece(piece: Piece, atSeam: boolean): void {
    if (this.mayDiffer) return;
    const last = this.recent.at(-1);
    if (atSeam && last !== undefined && !this.wereNeighbours(last, piece)) this.checkSeam(piece);
    this.recent = lengthOf(piece) >= REACH ? [piece] : [...this.recent.slice(-REACH), piece];
  }

  noteBatch({ text, exceptions }: ExactText, bytes: Buffer): void {
    const { encoding, lineEnding } = this.format;
    if (this.mayDiffer) return;
    if (lineEnding === '\r' && exceptions.length > 0) this.mayDiffer = true;
    else if (text.includes('\r') || !isWellFormed(text)) {
      this.mayDiffer = withBreaks(codecFor(encoding).decode(bytes), lineEnding) !== text;
    }
  }

  private checkSeam(next: Piece): void {
    if (this.format.lineEnding === '\r') {
      const mixed = (piece: Piece): boolean => typeof piece !== 'string' && !piece.chunk.isPlain();
      this.mayDiffer = mixed(next) || this.recent.some(mixed);
    }
    if (this.mayDiffer || this.recent.every(isTame)) return;
    const end = exactTextOf(this.recent).text.slice(-REACH);
    this.mayDiffer = end.endsWith('\r') || !isWellFormed(end);
  }

  /** Whether the same bytes met in the same way where they are stored. */
  private wereNeighbours(left: Piece, right: Piece): boolean {
    if (typeof left === 'string' || typeof right === 'string') return false;
    const [one, other] = [left.chunk, right.chunk];
    if (!(one instanceof ByteChunk && other instanceof ByteChunk) || one.origin !== other.origin)
      return false;
    const { encoding, lineEnding, uniform } = this.format;
    const stored = one.origin.format;
    if (uniform || stored.encoding !== encoding || stored.lineEnding !== lineEnding) return false;
    const touch = left.to === one.length && right.from === 0 && one.start + one.size === other.start;
    return touch && Math.min(lengthOf(left), lengthOf(right)) >= REACH;
  }
}
