import { compose, mapOver, placeIn } from '../change/algebra.js';
import type { Part, Side } from '../change/algebra.js';
import { LENGTH } from '../change/content.js';

/** The text before the drift, or the text after it. */
type Axis = 'before' | 'after';

/** One change in a treap that is copied on write, with the totals of its subtree. */
class Segment {
  readonly before: number;
  readonly after: number;
  readonly size: number;

  constructor(
    /** The unchanged text between the previous change and this one. */
    readonly gap: number,
    readonly removed: number,
    readonly inserted: number,
    readonly priority: number,
    readonly left: Tree,
    readonly right: Tree,
  ) {
    this.before = gap + removed + (left ? left.before : 0) + (right ? right.before : 0);
    this.after = gap + inserted + (left ? left.after : 0) + (right ? right.after : 0);
    this.size = 1 + (left ? left.size : 0) + (right ? right.size : 0);
  }

  between(left: Tree, right: Tree): Segment {
    if (left === this.left && right === this.right) return this;
    return new Segment(this.gap, this.removed, this.inserted, this.priority, left, right);
  }
}

type Tree = Segment | undefined;

function join(left: Tree, right: Tree): Tree {
  if (!left || !right) return left ?? right;
  return left.priority > right.priority
    ? left.between(left.left, join(left.right, right))
    : right.between(join(left, right.left), right.right);
}

/** The first `count` segments. */
function take(tree: Tree, count: number): Tree {
  if (!tree || count <= 0) return undefined;
  if (count >= tree.size) return tree;
  const onLeft = tree.left ? tree.left.size : 0;
  return count <= onLeft
    ? take(tree.left, count)
    : tree.between(tree.left, take(tree.right, count - onLeft - 1));
}

/** All but the first `count` segments. */
function drop(tree: Tree, count: number): Tree {
  if (!tree || count <= 0) return tree;
  if (count >= tree.size) return undefined;
  const onLeft = tree.left ? tree.left.size : 0;
  return count > onLeft
    ? drop(tree.right, count - onLeft - 1)
    : tree.between(drop(tree.left, count), tree.right);
}

/**
 * The changes that touch a range, and the first one after it, whose gap depends on them. Their offsets
 * count from the end of the change before them.
 */
class Window {
  readonly parts: Part<number>[] = [];
  /** Where that change ends in each text, and how many changes there are up to it. */
  before: number = 0;
  after: number = 0;
  private skipped: number = 0;
  private end: number = 0;

  constructor(
    private readonly tree: Tree,
    private readonly axis: Axis,
    private readonly from: number,
    private readonly to: number,
  ) {
    this.visit(tree, 0);
  }

  /** The tree with other changes in place of these. */
  replace(parts: readonly Part<number>[]): Tree {
    let middle: Tree;
    let end = 0;
    for (const { from, to, insert } of parts) {
      const priority = (Math.random() * 2 ** 30) | 0;
      middle = join(middle, new Segment(from - end, to - from, insert, priority, undefined, undefined));
      end = to;
    }
    return join(
      join(take(this.tree, this.skipped), middle),
      drop(this.tree, this.skipped + this.parts.length),
    );
  }

  private visit(node: Tree, base: number): void {
    const isBefore = this.axis === 'before';
    for (; node && base <= this.to; node = node.right) {
      const { left, gap, removed, inserted } = node;
      const start = base + (left ? (isBefore ? left.before : left.after) : 0);
      const end = start + gap + (isBefore ? removed : inserted);
      if (end < this.from) {
        this.before += gap + removed + (left ? left.before : 0);
        this.after += gap + inserted + (left ? left.after : 0);
        this.skipped += 1 + (left ? left.size : 0);
      } else {
        this.visit(left, base);
        if (start > this.to) return;
        this.parts.push({ from: this.end + gap, to: (this.end += gap + removed), insert: inserted });
      }
      base = end;
    }
  }
}

/** What a change becomes in the text after a drift. */
export interface Crossing {
  /** Its parts, with offsets in that text. It splits around text that the drift inserted. */
  readonly parts: readonly Part<number>[];
  /** The changes of the drift that touch it, with offsets counted from its start. */
  readonly met: readonly Part<number>[];
  /** The drift as it applies after the change. */
  readonly drift: Drift;
}

/**
 * What outside edits did to a text since history last looked: offsets and lengths, but no text. It never
 * changes, so branches of the undo tree share it. Each operation is O(log n), plus the changes that it touches.
 */
export class Drift {
  static readonly NONE: Drift = new Drift(undefined);

  private constructor(private readonly tree: Tree) {}

  /** How many separate changes it holds. */
  get size(): number {
    return this.tree ? this.tree.size : 0;
  }

  /** This drift followed by one more change. */
  thenChange(from: number, to: number, insert: number): Drift {
    const window = new Window(this.tree, 'after', from, to);
    const change = { from: from - window.after, to: to - window.after, insert };
    return new Drift(window.replace(compose(window.parts, [change], LENGTH)));
  }

  /** This drift followed by another. It costs the smaller of the two. */
  followedBy(next: Drift): Drift {
    if (!this.tree) return next;
    if (next.size <= this.size) {
      return next
        .parts()
        .reduceRight<Drift>((all, { from, to, insert }) => all.thenChange(from, to, insert), this);
    }
    return this.parts().reduce((all, { from, to, insert }) => all.afterChange(from, to, insert), next);
  }

  /** Maps a change to the text before the drift over the drift, and the drift over it. */
  cross(from: number, to: number, insert: number): Crossing {
    const window = new Window(this.tree, 'before', from, to);
    const start = from - window.before;
    const change = [{ from: start, to: to - window.before, insert }];
    const touching = window.parts.filter((part) => part.from <= change[0].to);
    return {
      parts: mapOver(change, LENGTH, touching, LENGTH, true).map((part) => shifted(part, window.after)),
      met: touching.map((part) => shifted(part, -start)),
      drift:
        window.parts.length === 0
          ? this
          : new Drift(window.replace(mapOver(window.parts, LENGTH, change, LENGTH, false))),
    };
  }

  /** Whether any change touches this range of the text before. */
  touches(from: number, to: number): boolean {
    const { parts, before } = new Window(this.tree, 'before', from, to);
    return parts.length > 0 && before + parts[0].from <= to;
  }

  mapOffset(offset: number, side: Side): number {
    let moved = 0;
    let before = 0;
    let after = 0;
    for (let node = this.tree; node;) {
      const from = before + node.gap + (node.left ? node.left.before : 0);
      if (from > offset) {
        node = node.left;
        continue;
      }
      const start = after + node.gap + (node.left ? node.left.after : 0);
      before = from + node.removed;
      after = start + node.inserted;
      moved =
        offset > before
          ? after - before
          : start + placeIn(offset, side, from, before, node.inserted) - offset;
      node = node.right;
    }
    return offset + moved;
  }

  /** One change followed by this drift. */
  private afterChange(from: number, to: number, insert: number): Drift {
    const window = new Window(this.tree, 'before', from, from + insert);
    const change = { from: from - window.before, to: to - window.before, insert };
    return new Drift(window.replace(compose([change], window.parts, LENGTH)));
  }

  /** Its changes, with the offsets of the text before. */
  parts(): Part<number>[] {
    return new Window(this.tree, 'before', 0, Infinity).parts;
  }
}

function shifted({ from, to, insert }: Part<number>, by: number): Part<number> {
  return { from: from + by, to: to + by, insert };
}
