import { countBreaks, pairStart } from '../strings.js';
import type { Piece, SourceChunk } from './source.js';

/** How big nodes get. Tests shrink it so that short strings make deep trees. */
export interface Shape {
  /** The most UTF-16 units in a string leaf. */
  readonly leaf: number;
  /** The most children of a branch. */
  readonly branch: number;
}

export const DEFAULT_SHAPE: Shape = { leaf: 1024, branch: 32 };

/** The owner of a branch that nobody may change in place. */
export const SHARED = 0;

/** A short string, or a range of a source's chunk. It never changes. */
export class Leaf {
  constructor(
    readonly length: number,
    readonly breaks: number,
    readonly stored: string | SourceChunk,
    /** Where in the chunk the leaf starts. */
    readonly start: number,
  ) {}

  read(): string {
    const { stored, start } = this;
    return typeof stored === 'string' ? stored : stored.read().slice(start, start + this.length);
  }

  piece(from: number, to: number): Piece {
    const { stored, start } = this;
    if (typeof stored === 'string') return stored.slice(from, to);
    return { chunk: stored, from: start + from, to: start + to };
  }
}

/** All leaves are at the same depth, and none is empty. Only a root may have no children. */
export class Branch {
  length: number = 0;
  breaks: number = 0;
  /**
   * The running totals of length and breaks after each child, in pairs. A look-up reads this one
   * array and not the children, which would each be a cache miss.
   */
  readonly totals: number[] = [];

  constructor(
    readonly children: Node[],
    /** 1 for a branch of leaves. */
    readonly height: number,
    readonly owner: number,
  ) {
    this.recount(0);
  }

  /** Mends the totals after the children changed from `slot` on. */
  recount(slot: number): void {
    const { children, totals } = this;
    let length = this.startOf(slot);
    let breaks = this.breaksBefore(slot);
    for (let at = slot; at < children.length; at++) {
      totals[2 * at] = length += children[at].length;
      totals[2 * at + 1] = breaks += children[at].breaks;
    }
    if (totals.length > 2 * children.length) totals.length = 2 * children.length;
    this.length = length;
    this.breaks = breaks;
  }

  /** Mends the totals after the child in `slot` grew. */
  grow(slot: number, length: number, breaks: number): void {
    const { totals } = this;
    for (let at = 2 * slot; at < totals.length; at += 2) {
      totals[at] += length;
      totals[at + 1] += breaks;
    }
    this.length += length;
    this.breaks += breaks;
  }

  startOf(slot: number): number {
    return slot === 0 ? 0 : this.totals[2 * slot - 2];
  }

  breaksBefore(slot: number): number {
    return slot === 0 ? 0 : this.totals[2 * slot - 1];
  }

  /** The child that holds the unit at `offset`, or the last one. */
  slotAt(offset: number): number {
    return this.firstAbove(offset, 0);
  }

  /** The child that holds the line break with this index. */
  slotOfBreak(index: number): number {
    return this.firstAbove(index, 1);
  }

  private firstAbove(value: number, column: 0 | 1): number {
    const { totals } = this;
    let low = 0;
    let high = this.children.length - 1;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (totals[2 * middle + column] > value) high = middle;
      else low = middle + 1;
    }
    return low;
  }
}

export type Node = Leaf | Branch;

/** Text on its way into or out of a rope. A tree is shared, never copied. */
export type Content = string | Branch;

export const EMPTY: Branch = new Branch([], 1, SHARED);

export function breaksIn(content: Content): number {
  return typeof content === 'string' ? countBreaks(content) : content.breaks;
}

export function chunkLeaf(chunk: SourceChunk): Leaf {
  return new Leaf(chunk.length, chunk.breaks, chunk, 0);
}

export function leafOf(piece: Piece): Leaf {
  if (typeof piece === 'string') return new Leaf(piece.length, countBreaks(piece), piece, 0);
  const { chunk, from, to } = piece;
  if (to - from === chunk.length) return chunkLeaf(chunk);
  // Count the shorter side: an edit near the edge of a chunk is the common case.
  const text = chunk.read();
  const breaks =
    2 * (to - from) <= chunk.length
      ? countBreaks(text.slice(from, to))
      : chunk.breaks - countBreaks(text.slice(0, from)) - countBreaks(text.slice(to));
  return new Leaf(to - from, breaks, chunk, from);
}

/** Cuts a string into leaves that have room to grow, and appends them to `leaves`. */
export function addLeaves(leaves: Leaf[], text: string, shape: Shape): Leaf[] {
  const step = Math.max(2, shape.leaf >> 1);
  for (let from = 0; from < text.length;) {
    const to = text.length - from <= shape.leaf ? text.length : pairStart(text, from + step);
    leaves.push(leafOf(text.slice(from, to)));
    from = to;
  }
  return leaves;
}

/** Deals nodes of one height evenly into as few branches as hold them. */
export function group(nodes: Node[], height: number, shape: Shape, owner: number): Branch[] {
  const count = Math.ceil(nodes.length / shape.branch);
  const edge = (at: number): number => Math.floor((at * nodes.length) / count);
  const branches: Branch[] = [];
  for (let at = 0; at < count; at++) {
    branches.push(new Branch(nodes.slice(edge(at), edge(at + 1)), height, owner));
  }
  return branches;
}

/** One tree over `nodes`, which are leaves unless `height` says how high they are. */
export function buildTree(nodes: Node[], shape: Shape, height: number = 0): Branch {
  if (nodes.length === 0) return EMPTY;
  while (height === 0 || nodes.length > 1) nodes = group(nodes, ++height, shape, SHARED);
  return nodes[0] as Branch;
}

export function treeOf(content: Content, shape: Shape): Branch {
  return typeof content === 'string' ? buildTree(addLeaves([], content, shape), shape) : content;
}
