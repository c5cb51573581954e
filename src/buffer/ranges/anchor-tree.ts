import { rotateUp } from './rotate.js';

/** A point that follows the text: an offset or a line number, kept in an `AnchorTree`. */
export class Anchor {
  /** Its key less its parent's, so that moving one node moves all below it. */
  delta: number = 0;
  left: this | undefined = undefined;
  right: this | undefined = undefined;
  parent: this | undefined = undefined;
  inTree: boolean = false;
  readonly priority: number = (Math.random() * 2 ** 30) | 0;

  key(): number {
    let key = this.delta;
    for (let node = this.parent; node; node = node.parent) key += node.delta;
    return key;
  }
}

/** An anchor with the key that it had, or is to have. */
export type Placed<T> = readonly [anchor: T, key: number];

/** A treap of anchors in key order. Shifting all keys from some value on is O(log n). */
export class AnchorTree<T extends Anchor> {
  root: T | undefined = undefined;

  insert(anchor: T, key: number): void {
    let parent: T | undefined;
    let delta = key;
    for (let node = this.root; node; node = delta < 0 ? node.left : node.right) {
      delta -= node.delta;
      parent = node;
    }
    anchor.delta = delta;
    anchor.parent = parent;
    anchor.inTree = true;
    if (!parent) this.root = anchor;
    else if (delta < 0) parent.left = anchor;
    else parent.right = anchor;
    while (anchor.parent && anchor.parent.priority < anchor.priority) this.raise(anchor);
  }

  remove(anchor: T): void {
    while (anchor.left || anchor.right) {
      const { left, right } = anchor;
      this.raise((!right || (left && left.priority > right.priority) ? left : right) as T);
    }
    this.relink(anchor, undefined);
    anchor.parent = undefined;
    anchor.inTree = false;
  }

  /** Adds `amount` to every key that is `from` or more. The caller sees to it that order holds. */
  shift(from: number, amount: number): void {
    let base = 0;
    let parentMoved = false;
    for (let node = this.root; node;) {
      base += node.delta;
      const moves = base >= from;
      if (moves !== parentMoved) node.delta += moves ? amount : -amount;
      parentMoved = moves;
      node = moves ? node.left : node.right;
    }
  }

  /** The least key that is `from` or more, or Infinity. */
  firstKey(from: number): number {
    let found = Infinity;
    let base = 0;
    for (let node = this.root; node; node = base >= from ? node.left : node.right) {
      base += node.delta;
      if (base >= from) found = base;
    }
    return found;
  }

  /** The greatest key that is less than `to`, or -Infinity. */
  lastKey(to: number): number {
    let found = -Infinity;
    let base = 0;
    for (let node = this.root; node; node = base < to ? node.right : node.left) {
      base += node.delta;
      if (base < to) found = base;
    }
    return found;
  }

  /** The anchors with keys from `from` to `to`, both included, in order. */
  between(from: number, to: number): Placed<T>[] {
    const found: Placed<T>[] = [];
    collect(this.root, 0, from, to, found);
    return found;
  }

  private raise(node: T): void {
    const parent = node.parent as T;
    this.relink(parent, node);
    const inner = rotateUp(node, parent);
    const { delta } = node;
    if (inner) inner.delta += delta;
    node.delta += parent.delta;
    parent.delta = 0 - delta;
  }

  /** Makes whatever points down at `old` point at `replacement`. */
  private relink(old: T, replacement: T | undefined): void {
    const { parent } = old;
    if (!parent) this.root = replacement;
    else if (parent.left === old) parent.left = replacement;
    else parent.right = replacement;
  }
}

function collect<T extends Anchor>(
  node: T | undefined,
  base: number,
  from: number,
  to: number,
  found: Placed<T>[],
): void {
  while (node) {
    base += node.delta;
    if (base < from) node = node.right;
    else if (base > to) node = node.left;
    else {
      collect(node.left, base, from, to, found);
      found.push([node, base]);
      node = node.right;
    }
  }
}
