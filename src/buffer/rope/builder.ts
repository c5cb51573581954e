import { detach, pairStart } from '../strings.js';
import { addLeaves, buildTree, chunkLeaf, leafOf } from './node.js';
import type { Content, Leaf, Shape } from './node.js';
import type { RopeReader } from './reader.js';
import type { Piece, SourceChunk, Spill } from './source.js';

/** Units handed to a spill at a time. V8 allocates strings much longer than this slowly. */
export const RUN_LENGTH = 32 * 1024;

/** Less than this is not worth a chunk and a write of its own. */
const SHORTEST_SPILL = 2048;

export function lengthOf(piece: Piece): number {
  return typeof piece === 'string' ? piece.length : piece.to - piece.from;
}

/** Puts new text together from strings and ranges of old text, spilling it as it grows. */
export class ContentBuilder {
  private leaves: Leaf[] = [];
  private pieces: Piece[] = [];
  /** The string that follows `pieces`. */
  private text: string = '';
  private pending: number = 0;

  constructor(
    private readonly shape: Shape,
    private readonly spill: Spill | undefined,
  ) {}

  add(text: string): void {
    let from = 0;
    while (text.length - from > RUN_LENGTH) {
      // Equal parts leave no remainder that is too short to spill.
      const left = text.length - from;
      const to = pairStart(text, from + Math.ceil(left / Math.ceil(left / RUN_LENGTH)));
      this.addPiece(text.slice(from, to));
      from = to;
    }
    this.addPiece(from === 0 ? text : text.slice(from));
  }

  addChunk(chunk: SourceChunk): void {
    if (this.pending > 0) this.flush();
    this.leaves.push(chunkLeaf(chunk));
  }

  copy(reader: RopeReader, from: number, to: number): void {
    while (from < to) {
      const piece = reader.plainPieceAt(from, to);
      from += lengthOf(piece);
      this.addPiece(piece);
    }
  }

  /** The content so far. The builder is empty again afterwards. */
  take(): Content {
    const { text } = this;
    if (this.leaves.length + this.pieces.length === 0 && text.length <= this.shape.leaf) {
      this.text = '';
      this.pending = 0;
      return detach(text);
    }
    this.flush();
    const tree = buildTree(this.leaves, this.shape);
    this.leaves = [];
    return tree;
  }

  private addPiece(piece: Piece): void {
    if (this.pending + lengthOf(piece) > RUN_LENGTH) this.flush();
    this.pending += lengthOf(piece);
    if (typeof piece === 'string') {
      this.text += piece;
    } else {
      this.endString();
      this.pieces.push(piece);
    }
  }

  private endString(): void {
    if (this.text !== '') this.pieces.push(this.text);
    this.text = '';
  }

  private flush(): void {
    this.endString();
    const worthSpilling = this.pending >= SHORTEST_SPILL || this.pieces.length > 1;
    const chunk = worthSpilling ? this.spill?.store(this.pieces) : undefined;
    if (chunk) this.leaves.push(chunkLeaf(chunk));
    else {
      for (const piece of this.pieces) {
        if (typeof piece !== 'string') this.leaves.push(leafOf(piece));
        // A short one may be a slice of much text that has been spilled.
        else addLeaves(this.leaves, worthSpilling ? piece : detach(piece), this.shape);
      }
    }
    this.pieces = [];
    this.pending = 0;
  }
}
