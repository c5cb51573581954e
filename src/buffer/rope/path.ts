import { buildTree, EMPTY, leafOf } from './node.js';
import type { Branch, Leaf, Node, Shape } from './node.js';

let lastOwner = 0;

/**
 * The way from a root down to one leaf, for changing the tree in place. Branches on the way that
 * belong to another owner are copied first, which is what keeps snapshots still.
 */
export class LeafPath {
  /** The offset and the line at which the leaf starts. */
  start: number = 0;
  line: number = 0;
  private owner: number = ++lastOwner;
  private readonly branches: Branch[] = [];
  private readonly slots: number[] = [];
  private depth: number = 0;

  constructor(private readonly shape: Shape) {}

  /** Gives up every branch, because someone else now refers to the tree. */
  disown(): void {
    this.owner = ++lastOwner;
  }

  /** The leaf at the end of the path; nothing in an empty tree. */
  get leaf(): Leaf | undefined {
    return this.branches[this.depth].children[this.slots[this.depth]] as Leaf | undefined;
  }

  /** Walks to the leaf that holds `offset`, or the last one, and returns the root to use from now. */
  descend(root: Branch, offset: number): Branch {
    let branch = this.own(root);
    let start = 0;
    let line = 0;
    for (let depth = 0; ; depth++) {
      const slot = branch.slotAt(offset - start);
      this.branches[depth] = branch;
      this.slots[depth] = slot;
      start += branch.startOf(slot);
      line += branch.breaksBefore(slot);
      if (branch.height === 1) {
        this.depth = depth;
        this.start = start;
        this.line = line;
        return this.branches[0];
      }
      branch = branch.children[slot] = this.own(branch.children[slot] as Branch);
    }
  }

  /** Puts one leaf in place of the path's. The path stays good. */
  swap(leaf: Leaf): void {
    const old = this.leaf as Leaf;
    this.branches[this.depth].children[this.slots[this.depth]] = leaf;
    this.growFrom(this.depth, leaf.length - old.length, leaf.breaks - old.breaks);
  }

  /** Puts any number of leaves in place of the path's, and returns the root. The path is spent. */
  splice(leaves: Leaf[]): Branch {
    let nodes: Node[] = leaves;
    for (let depth = this.depth; depth >= 0; depth--) {
      const branch = this.branches[depth];
      const { children, length, breaks } = branch;
      branch.replace(this.slots[depth], nodes);
      if (children.length > 0 && children.length <= this.shape.branch) {
        this.growFrom(depth - 1, branch.length - length, branch.breaks - breaks);
        return this.branches[0];
      }
      nodes = branch.split(this.shape);
    }
    return nodes.length === 0 ? EMPTY : buildTree(nodes, this.shape, this.branches[0].height);
  }

  private growFrom(depth: number, length: number, breaks: number): void {
    for (; depth >= 0; depth--) this.branches[depth].grow(this.slots[depth], length, breaks);
  }

  private own(branch: Branch): Branch {
    if (branch.owner === this.owner) return branch;
    return branch.part(0, branch.children.length, this.owner);
  }
}

/**
 * Replaces a short range that covers parts of several leaves, a leaf at a time from the last, and returns the
 * root. Cutting and joining whole trees would copy every branch on the way, several times over.
 */
export function replaceAcrossLeaves(
  path: LeafPath,
  root: Branch,
  from: number,
  to: number,
  insert: string,
  shape: Shape,
): Branch {
  for (let end = to; end > from;) {
    path.descend(root, end - 1);
    const { start } = path;
    const leaf = path.leaf as Leaf;
    let keptBefore = Math.max(0, from - start);
    let keptFrom = end - start;
    // What is left of a string at either end joins the new text, so that leaves do not get ever smaller.
    if (typeof leaf.stored === 'string' && insert.length + leaf.length <= shape.leaf) {
      insert = leaf.stored.slice(0, keptBefore) + insert + leaf.stored.slice(keptFrom);
      keptBefore = 0;
      keptFrom = leaf.length;
    }
    const leaves = keptBefore > 0 ? [leaf.cut(0, keptBefore)] : [];
    if (start <= from && insert !== '') leaves.push(leafOf(insert));
    if (keptFrom < leaf.length) leaves.push(leaf.cut(keptFrom, leaf.length));
    root = path.splice(leaves);
    end = start;
  }
  return root;
}
