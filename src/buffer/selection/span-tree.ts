// An immutable B-tree of spans in text order. A branch keeps how far each child is shifted, so
// moving all the spans after an edit copies one path. Nodes may be less than full, but never empty.
import type { Span } from './span.js';

/** The most spans in a leaf, and the most children of a branch. */
const WIDTH = 16;

export interface SpanTree {
  readonly count: number;
  /** How many of its spans are not empty. */
  readonly selecting: number;
  readonly last: Span;
  /** A leaf has only spans, and a branch only children and their shifts. */
  readonly spans: readonly Span[] | undefined;
  readonly children: readonly SpanTree[];
  readonly shifts: readonly number[];
}

const NONE: readonly never[] = [];

function leaf(spans: Span[]): SpanTree {
  let selecting = 0;
  for (const span of spans) if (!span.isEmpty) selecting++;
  const count = spans.length;
  return { count, selecting, last: spans[count - 1], spans, children: NONE, shifts: NONE };
}

function branch(children: SpanTree[], shifts: number[]): SpanTree {
  let count = 0;
  let selecting = 0;
  for (const child of children) {
    count += child.count;
    selecting += child.selecting;
  }
  const last = children[children.length - 1].last.shifted(shifts[shifts.length - 1]);
  return { count, selecting, last, spans: undefined, children, shifts };
}

/** Shares `count` items evenly among as few nodes as will hold them. */
function divide(count: number, make: (from: number, to: number) => SpanTree): SpanTree[] {
  const nodes: SpanTree[] = [];
  const size = Math.ceil(count / Math.ceil(count / WIDTH));
  for (let from = 0; from < count; from += size) nodes.push(make(from, from + size));
  return nodes;
}

function leavesOf(spans: readonly Span[]): SpanTree[] {
  return divide(spans.length, (from, to) => leaf(spans.slice(from, to)));
}

function branchesOf(children: SpanTree[], shifts: number[]): SpanTree[] {
  return divide(children.length, (from, to) => branch(children.slice(from, to), shifts.slice(from, to)));
}

function rootOf(nodes: SpanTree[]): SpanTree | undefined {
  while (nodes.length > 1)
    nodes = branchesOf(
      nodes,
      Array.from(nodes, () => 0),
    );
  return nodes[0];
}

export function treeOfSpans(spans: readonly Span[]): SpanTree | undefined {
  return rootOf(leavesOf(spans));
}

export function spanAt(tree: SpanTree, index: number, shift: number = 0): Span {
  while (!tree.spans) {
    let at = 0;
    while (index >= tree.children[at].count) index -= tree.children[at++].count;
    shift += tree.shifts[at];
    tree = tree.children[at];
  }
  return tree.spans[index].shifted(shift);
}

/** How many spans have their start, or their end, before `offset`. */
export function countBefore(tree: SpanTree, edge: 'start' | 'end', offset: number): number {
  const atEnd = edge === 'end';
  if ((atEnd ? tree.last.end : tree.last.start) < offset) return tree.count;
  let count = 0;
  while (!tree.spans) {
    const { children, shifts } = tree;
    let at = 0;
    while ((atEnd ? children[at].last.end : children[at].last.start) + shifts[at] < offset) {
      count += children[at++].count;
    }
    offset -= shifts[at];
    tree = children[at];
  }
  for (let at = 0; (atEnd ? tree.spans[at].end : tree.spans[at].start) < offset; at++) count++;
  return count;
}

/** The spans from index `from` up to `to`. */
export function spansIn(tree: SpanTree, from: number, to: number): Span[] {
  const found = new Array<Span>(Math.max(0, Math.min(to, tree.count) - from));
  const collect = (node: SpanTree, first: number, shift: number): void => {
    const { spans, children, shifts } = node;
    for (let at = Math.max(0, from - first); spans && at < spans.length && first + at < to; at++) {
      found[first + at - from] = spans[at].shifted(shift);
    }
    for (let at = 0; at < children.length && first < to; first += children[at++].count) {
      if (first + children[at].count > from) collect(children[at], first, shift + shifts[at]);
    }
  };
  if (from < to) collect(tree, 0, 0);
  return found;
}

/** The first offset from `from` on that is an end of a span, or Infinity. */
export function firstEdge(tree: SpanTree, from: number): number {
  const index = countBefore(tree, 'end', from);
  if (index === tree.count) return Infinity;
  const { start, end } = spanAt(tree, index);
  return start >= from ? start : end;
}

/** Puts `added` in place of the spans from index `from` up to `to`, and shifts the later ones by `growth`. */
export function splice(
  tree: SpanTree,
  from: number,
  to: number,
  added: readonly Span[],
  growth: number,
): SpanTree | undefined {
  return rootOf(spliceNode(tree, from, to, added, growth, 0));
}

function spliceNode(
  node: SpanTree,
  from: number,
  to: number,
  added: readonly Span[],
  growth: number,
  shift: number,
): SpanTree[] {
  if (node.spans) {
    const spans = node.spans.slice(0, from);
    for (const span of added) spans.push(span.shifted(-shift));
    for (let at = to; at < node.count; at++) spans.push(node.spans[at].shifted(growth));
    return leavesOf(spans);
  }
  const children: SpanTree[] = [];
  const shifts: number[] = [];
  let placed = false;
  for (let at = 0, first = 0; at < node.children.length; first += node.children[at++].count) {
    const child = node.children[at];
    const own = node.shifts[at];
    const end = first + child.count;
    if (placed ? first >= to : end <= from && end < node.count) {
      children.push(child);
      shifts.push(placed ? own + growth : own);
    } else if (!placed || end > to) {
      const [start, stop] = [Math.max(0, from - first), Math.min(to, end) - first];
      for (const part of spliceNode(child, start, stop, placed ? NONE : added, growth, shift + own)) {
        children.push(part);
        shifts.push(own);
      }
      placed = true;
    }
  }
  return branchesOf(children, shifts);
}
