import { countBreaks, pairStart } from '../strings.js';
import { Block } from './block.js';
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
    /** The chunk's line breaks before that. */
    readonly breaksBefore: number = 0,
  ) {}

  read(): string {
    const { stored, start } = this;
    return typeof stored === 'string' ? stored : stored.read().slice(start, start + this.length);
  }

  piece(from: number, to: number): Piece {
    const { stored, start } = this;
    if (typeof stored === 'string' || stored instanceof Block) return this.read().slice(from, to);
    return { chunk: stored, from: start + from, to: start + to };
  }

  /** The line breaks before an index in the leaf. */
  breaksTo(index: number): number {
    if (index === 0 || index === this.length) return index === 0 ? 0 : this.breaks;
    if (this.stored instanceof Block) return this.stored.breaksBefore(this.start + index) - this.breaksBefore;
    // Count the shorter side: an edit near the edge of a leaf is the common case.
    const text = this.read();
    return 2 * index <= this.length
      ? countBreaks(text.slice(0, index))
      : this.breaks - countBreaks(text.slice(index));
  }

  cut(
    from: number,
    to: number,
    breaksFrom: number = this.breaksTo(from),
    breaksTo: number = this.breaksTo(to),
  ): Leaf {
    const { stored } = this;
    return typeof stored === 'string'
      ? new Leaf(to - from, breaksTo - breaksFrom, stored.slice(from, to), 0)
      : new Leaf(to - from, breaksTo - breaksFrom, stored, this.start + from, this.breaksBefore + breaksFrom);
  }
}

/** All leaves are at the same depth, and none is empty. Only a root may have no children. */
export class Branch {
  length: number;
  breaks: number;

  constructor(
    readonly children: Node[],
    /** 1 for a branch of leaves. */
    readonly height: number,
    readonly owner: number,
    /**
     * The running totals of length and breaks after each child, in pairs. Finding, copying and
     * splitting read this one array and not the children, which would each be a cache miss.
     */
    readonly totals: number[] = totalsOf(children),
  ) {
    this.length = this.startOf(children.length);
    this.breaks = this.breaksBefore(children.length);
  }

  /** A new branch of some of the children. */
  part(from: number, to: number, owner: number): Branch {
    const totals = this.totals.slice(2 * from, 2 * to);
    const length = this.startOf(from);
    const breaks = this.breaksBefore(from);
    for (let at = 0; from > 0 && at < totals.length; at += 2) {
      totals[at] -= length;
      totals[at + 1] -= breaks;
    }
    return new Branch(this.children.slice(from, to), this.height, owner, totals);
  }

  /** Deals the children evenly into as few branches as hold them. */
  split(shape: Shape): Branch[] {
    const { length } = this.children;
    if (length <= shape.branch) return length > 0 ? [this] : [];
    const count = Math.ceil(length / shape.branch);
    const edge = (at: number): number => Math.floor((at * length) / count);
    return Array.from({ length: count }, (_, at) => this.part(edge(at), edge(at + 1), this.owner));
  }

  /** Puts any number of nodes in place of one child, without reading the others. */
  replace(slot: number, nodes: readonly Node[]): void {
    const { children, totals } = this;
    if (children.length === 0) {
      children.push(nodes[0]);
      totals.push(0, 0);
    }
    const [oldLength, oldBreaks] = [totals[2 * slot], totals[2 * slot + 1]];
    const added = nodes.length - 1;
    if (added < 0) {
      children.splice(slot, 1);
      totals.splice(2 * slot, 2);
    }
    for (let count = 0; count < added; count++) {
      children.push(nodes[0]);
      totals.push(0, 0);
    }
    for (let at = children.length - 1; added > 0 && at > slot + added; at--) {
      children[at] = children[at - added];
      totals[2 * at] = totals[2 * (at - added)];
      totals[2 * at + 1] = totals[2 * (at - added) + 1];
    }
    let length = this.startOf(slot);
    let breaks = this.breaksBefore(slot);
    for (const node of nodes) {
      children[slot] = node;
      totals[2 * slot] = length += node.length;
      totals[2 * slot++ + 1] = breaks += node.breaks;
    }
    this.grow(slot, length - oldLength, breaks - oldBreaks);
  }

  /** Adds to the totals from `slot` on. */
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

function totalsOf(children: readonly Node[]): number[] {
  const totals: number[] = [];
  let length = 0;
  let breaks = 0;
  for (const child of children) totals.push((length += child.length), (breaks += child.breaks));
  return totals;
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
  return chunkLeaf(piece.chunk).cut(piece.from, piece.to);
}

/** Cuts a string into leaves that have room to grow, or a long one into blocks, and appends them to `leaves`. */
export function addLeaves(
  leaves: Leaf[],
  text: string,
  shape: Shape,
  inBlocks: boolean = text.length > 8 * shape.leaf,
): Leaf[] {
  const step = inBlocks ? shape.leaf * shape.branch : Math.max(2, shape.leaf >> 1);
  for (let from = 0; from < text.length;) {
    const to = text.length - from <= Math.max(step, shape.leaf) ? text.length : pairStart(text, from + step);
    const part = text.slice(from, to);
    leaves.push(inBlocks ? chunkLeaf(new Block(part)) : leafOf(part));
    from = to;
  }
  return leaves;
}

/** One tree over `nodes`, which are leaves unless `height` says how high they are. */
export function buildTree(nodes: Node[], shape: Shape, height: number = 0): Branch {
  if (nodes.length === 0) return EMPTY;
  while (height === 0 || nodes.length > 1) nodes = new Branch(nodes, ++height, SHARED).split(shape);
  return nodes[0] as Branch;
}

export function treeOf(content: Content, shape: Shape): Branch {
  return typeof content === 'string' ? buildTree(addLeaves([], content, shape), shape) : content;
}
