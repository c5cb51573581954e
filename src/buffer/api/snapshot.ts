import { check } from '../check.js';
import { shareClass } from '../copies.js';
import { ContentBuilder } from '../rope/builder.js';
import { addLeaves, buildTree, DEFAULT_SHAPE, EMPTY, leafOf, treeOf } from '../rope/node.js';
import type { Content, Leaf, Shape } from '../rope/node.js';
import { RopeReader } from '../rope/reader.js';
import type { Spill, TextSource } from '../rope/source.js';
import { checkRange } from './coordinates.js';
import { ROPE } from './internals.js';
import { TextReader } from './text-reader.js';

/**
 * An immutable text of any size. Edits accept a snapshot wherever they accept a string, and do not copy it.
 */
export class Snapshot extends TextReader {
  /** @internal */
  constructor(rope: RopeReader, offset: number = 0) {
    super(rope, { offset });
  }

  /** Creates a snapshot of a source's text. The source is scanned only as far as it is read. */
  static from(source: TextSource): Snapshot {
    return new Snapshot(new RopeReader(EMPTY, DEFAULT_SHAPE, source));
  }

  /** The part between two offsets. O(log n). */
  Slice(from: number, to: number = this.GetLength()): Snapshot {
    const rope = this[ROPE];
    checkRange(rope, from, to);
    return new Snapshot(new RopeReader(rope.slice(from, to), rope.shape));
  }
}

/** The tree of a snapshot or buffer. One of another copy of vipbuf is built anew, on the same strings and chunks. */
export function ropeOf(text: TextReader): RopeReader {
  if (text[ROPE]) return text[ROPE];
  const leaves: Leaf[] = [];
  for (const piece of text.Pieces()) {
    if (typeof piece === 'string') addLeaves(leaves, piece, DEFAULT_SHAPE);
    else leaves.push(leafOf(piece));
  }
  return new RopeReader(buildTree(leaves, DEFAULT_SHAPE), DEFAULT_SHAPE);
}

/** A snapshot up to this long is copied into a string, which takes less memory than a tree that shares it. */
const LONGEST_COPIED = 512;

/** Checks text given to an edit. A long string becomes a tree, which the text and its history share. */
export function contentOf(text: unknown, shape: Shape, spill: Spill | undefined): Content {
  if (typeof text === 'string' && text.length <= shape.leaf) return text;
  if (text instanceof Snapshot) {
    const rope = ropeOf(text);
    const length = rope.length();
    return length <= Math.min(shape.leaf, LONGEST_COPIED) ? rope.content(0, length) : rope.slice(0, length);
  }
  const builder = new ContentBuilder(shape, spill);
  builder.add(check.string(text, 'The text'));
  return builder.take();
}

/** Checks text that is only to be read. */
export function readerOf(text: unknown, name: string): RopeReader {
  if (text instanceof Snapshot) return ropeOf(text);
  return new RopeReader(treeOf(check.string(text, name), DEFAULT_SHAPE), DEFAULT_SHAPE);
}

shareClass(Snapshot, 'Snapshot');
