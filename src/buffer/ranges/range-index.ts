import type { MarkerAnchor, Markers } from './markers.js';
import { rotateUp } from './rotate.js';

/** What the index needs of a range. */
interface Ends {
  readonly start: MarkerAnchor;
  readonly end: MarkerAnchor;
}

/** A range's place in a `RangeIndex`. */
export class IndexNode {
  left: IndexNode | undefined = undefined;
  right: IndexNode | undefined = undefined;
  parent: IndexNode | undefined = undefined;
  /** The start that comes first, of this range and all below it. */
  firstStart: MarkerAnchor;
  readonly priority: number = (Math.random() * 2 ** 30) | 0;

  constructor(readonly range: Ends) {
    this.firstStart = range.start;
  }
}

const treeOf = ({ start, end }: Ends): number => (start.sticksRight ? 2 : 0) + (end.sticksRight ? 1 : 0);

/**
 * Finds the ranges that touch a window. It is an interval tree: a treap in the order of the ranges'
 * ends, in which each node knows the first start below it.
 *
 * It holds no offsets, only the order. An edit never swaps two ends that stick to the same side, so
 * with one treap for each pair of sides, an edit has nothing to update here.
 */
export class RangeIndex<T extends Ends> {
  private readonly roots: (IndexNode | undefined)[] = [undefined, undefined, undefined, undefined];

  constructor(private readonly ends: Markers) {}

  get isEmpty(): boolean {
    return this.roots.every((root) => !root);
  }

  insert(range: T): IndexNode {
    const node = new IndexNode(range);
    const start = this.offset(range.start);
    const end = this.offset(range.end);
    let goesLeft = false;
    for (let at = this.roots[treeOf(range)]; at; at = goesLeft ? at.left : at.right) {
      if (start < this.offset(at.firstStart)) at.firstStart = range.start;
      goesLeft = end < this.offset(at.range.end);
      node.parent = at;
    }
    if (!node.parent) this.roots[treeOf(range)] = node;
    else if (goesLeft) node.parent.left = node;
    else node.parent.right = node;
    while (node.parent && node.parent.priority < node.priority) this.raise(node);
    return node;
  }

  /** It does not rely on the order, so it also takes out a range whose ends were moved. */
  remove(node: IndexNode): void {
    while (node.left && node.right) {
      this.raise(node.left.priority > node.right.priority ? node.left : node.right);
    }
    this.replace(node, node.left ?? node.right);
    for (let above = node.parent; above; above = above.parent) this.refresh(above);
  }

  /** The ranges that touch `from`..`to`, both included, in no order. */
  touching(from: number, to: number): T[] {
    const found: T[] = [];
    for (const root of this.roots) this.collect(root, from, to, false, found);
    return found;
  }

  /** `allEndLater` says that every range from `node` down ends after the window. */
  private collect(
    node: IndexNode | undefined,
    from: number,
    to: number,
    allEndLater: boolean,
    found: T[],
  ): void {
    for (; node; node = node.right) {
      if (allEndLater && this.offset(node.firstStart) > to) return;
      const end = this.offset(node.range.end);
      if (end < from) continue;
      this.collect(node.left, from, to, allEndLater, found);
      allEndLater = end > to;
      if (!allEndLater || this.offset(node.range.start) <= to) found.push(node.range as T);
    }
  }

  private offset(end: MarkerAnchor): number {
    return this.ends.offsetOf(end) as number;
  }

  private refresh(node: IndexNode): void {
    node.firstStart = this.earlier(this.earlier(node.range.start, node.left), node.right);
  }

  private earlier(start: MarkerAnchor, child: IndexNode | undefined): MarkerAnchor {
    return child && this.offset(child.firstStart) < this.offset(start) ? child.firstStart : start;
  }

  private raise(node: IndexNode): void {
    const parent = node.parent as IndexNode;
    this.replace(parent, node);
    rotateUp(node, parent);
    this.refresh(parent);
    this.refresh(node);
  }

  private replace(old: IndexNode, replacement: IndexNode | undefined): void {
    const { parent } = old;
    if (replacement) replacement.parent = parent;
    if (!parent) this.roots[treeOf(old.range)] = replacement;
    else if (parent.left === old) parent.left = replacement;
    else parent.right = replacement;
  }
}
