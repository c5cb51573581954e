// Selection sets as JSON. Goal columns are left out.
import type { Point, Selection } from '../../selection/point.js';
import { compact, inFull } from '../../selection/saved.js';
import type { BlockType, SavedCursor } from '../../selection/saved.js';
import { Secondaries } from '../../selection/secondaries.js';
import { merged, NO_GOAL, Span } from '../../selection/span.js';
import { MAX_PADDING } from '../../limits.js';
import { expect, isIndex, isObject } from './records.js';
import type { StoredCursor, StoredSpan } from './records.js';

const BLOCK_TYPES: readonly unknown[] = [undefined, 'stream', 'vertical', 'horizontal'];

function spanOf(anchor: Point, head: Point): StoredSpan {
  return [anchor.offset, head.offset, anchor.overhang, head.overhang];
}

export function encodeCursor(saved: SavedCursor): StoredCursor {
  if (typeof saved === 'number') return saved;
  const { offset, overhang, selection, others, blockType } = inFull(saved);
  if (!selection && !others && overhang === 0) return offset;
  return {
    at: [offset, overhang],
    ...(selection && { selection: spanOf(selection.anchor, selection.head) }),
    ...(others && { others: others.slice().map((span) => spanOf(...span.ends())) }),
    ...(blockType && { blockType }),
  };
}

function pointOf(offset: unknown, overhang: unknown): Point {
  expect(isIndex(offset) && isIndex(overhang), 'a cursor has no place');
  return { offset, overhang: Math.min(overhang, MAX_PADDING) };
}

function selectionOf(span: unknown): Selection {
  expect(Array.isArray(span), 'a selection is no list');
  return { anchor: pointOf(span[0], span[2]), head: pointOf(span[1], span[3]) };
}

export function decodeCursor(stored: unknown): SavedCursor {
  if (isIndex(stored)) return stored;
  expect(isObject(stored), 'a cursor is missing');
  const { at, selection, others = [], blockType } = stored;
  expect(Array.isArray(at) && Array.isArray(others) && BLOCK_TYPES.includes(blockType), 'a cursor is wrong');
  return compact({
    ...pointOf(at[0], at[1]),
    selection: selection === undefined ? undefined : selectionOf(selection),
    goal: NO_GOAL,
    others: Secondaries.of(
      merged(others.map(selectionOf).map(({ anchor, head }) => Span.between(anchor, head))),
    ),
    blockType: blockType as BlockType | undefined,
  });
}

export function countCursors(saved: SavedCursor): number {
  return typeof saved === 'object' && 'others' in saved ? 1 + (saved.others?.count ?? 0) : 1;
}

/** The highest offset in a set. */
export function reachOf(saved: SavedCursor): number {
  if (typeof saved === 'number') return saved;
  const { offset, selection, others } = inFull(saved);
  const [last] = others?.slice(others.count - 1) ?? [];
  return Math.max(offset, selection?.anchor.offset ?? 0, selection?.head.offset ?? 0, last?.end ?? 0);
}
