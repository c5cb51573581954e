// Cutting and joining trees. Nothing here changes its input, and each costs O(log n).
import { Branch, buildTree, EMPTY, Leaf, SHARED } from './node.js';
import type { Node, Shape } from './node.js';

function cut(node: Node, from: number, to: number): Node {
  if (from <= 0 && to >= node.length) return node;
  if (node instanceof Leaf) return node.cut(Math.max(from, 0), Math.min(to, node.length));
  const children: Node[] = [];
  for (let slot = node.slotAt(from), last = node.slotAt(to - 1); slot <= last; slot++) {
    const start = node.startOf(slot);
    children.push(cut(node.children[slot], from - start, to - start));
  }
  return new Branch(children, node.height, SHARED);
}

export function slice(tree: Branch, from: number, to: number): Branch {
  if (from >= to) return EMPTY;
  let part = cut(tree, from, to) as Branch;
  while (part.height > 1 && part.children.length === 1) part = part.children[0] as Branch;
  return part;
}

function heightOf(node: Node): number {
  return node instanceof Leaf ? 0 : node.height;
}

function joinLeaves(left: Leaf, right: Leaf, shape: Shape): Leaf[] {
  const length = left.length + right.length;
  if (typeof left.stored !== 'string' || typeof right.stored !== 'string' || length > shape.leaf) {
    return [left, right];
  }
  return [new Leaf(length, left.breaks + right.breaks, left.stored + right.stored, 0)];
}

/** One or two nodes as high as the higher of the two. Nodes along the seam are merged. */
function join(left: Node, right: Node, shape: Shape): Node[] {
  const height = Math.max(heightOf(left), heightOf(right));
  if (height === 0) return joinLeaves(left as Leaf, right as Leaf, shape);
  const before = heightOf(left) === height ? (left as Branch).children : [left];
  const after = heightOf(right) === height ? (right as Branch).children : [right];
  const seam = join(before[before.length - 1], after[0], shape);
  return new Branch(before.slice(0, -1).concat(seam, after.slice(1)), height, SHARED).split(shape);
}

export function concat(left: Branch, right: Branch, shape: Shape): Branch {
  if (left.length === 0) return right;
  if (right.length === 0) return left;
  return buildTree(join(left, right, shape), shape, Math.max(left.height, right.height));
}
