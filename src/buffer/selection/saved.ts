// A selection set as a value, for history and for rollback.
import { comparePoints } from './point.js';
import type { Point, Selection } from './point.js';
import { Secondaries } from './secondaries.js';
import { merged, NO_GOAL, Span } from './span.js';
import type { Move } from './span.js';

/** What a selection covers: the text between its ends, the display columns between them, or their whole lines. */
export type BlockType = 'stream' | 'vertical' | 'horizontal';

export interface SavedSet extends Point {
  readonly selection: Selection | undefined;
  readonly goal: number;
  readonly others: Secondaries | undefined;
  /** It counts only if something is selected. */
  readonly blockType: BlockType | undefined;
}

/** One cursor with a selection, all within the text. History keeps many, so it is a single small object. */
export interface SavedSelection {
  readonly offset: number;
  readonly anchor: number;
  readonly head: number;
  readonly blockType: BlockType | undefined;
}

/** A whole selection set: just the offset, where that says it all. */
export type SavedCursor = number | SavedSelection | SavedSet;

type MapOffset = (offset: number, side: 'left' | 'right') => number;

function isEmpty({ anchor, head }: Selection): boolean {
  return comparePoints(anchor, head) === 0;
}

export function selectsText({ selection, others }: Pick<SavedSet, 'selection' | 'others'>): boolean {
  if (selection && !isEmpty(selection)) return true;
  return others !== undefined && others.tree.selecting > 0;
}

export function inFull(saved: SavedCursor): SavedSet {
  if (typeof saved === 'object' && 'goal' in saved) return saved;
  const plain = typeof saved === 'number';
  return {
    offset: plain ? saved : saved.offset,
    overhang: 0,
    selection: plain
      ? undefined
      : { anchor: { offset: saved.anchor, overhang: 0 }, head: { offset: saved.head, overhang: 0 } },
    goal: NO_GOAL,
    others: undefined,
    blockType: plain ? undefined : saved.blockType,
  };
}

/** The smallest form that says all of a set. */
export function compact(set: SavedSet): SavedCursor {
  const { offset, selection, blockType } = set;
  if (set.overhang > 0 || set.goal !== NO_GOAL || set.others) return set;
  if (!selection) return offset;
  const { anchor, head } = selection;
  return anchor.overhang > 0 || head.overhang > 0
    ? set
    : { offset, anchor: anchor.offset, head: head.offset, blockType };
}

export function movedSet(saved: SavedCursor, move: Move): SavedCursor {
  const set = inFull(saved);
  const { selection, others, blockType } = set;
  return compact({
    ...move.place(set, selection && comparePoints(set, selection.head) === 0 ? selection.anchor : undefined),
    selection: selection && {
      anchor: move.place(selection.anchor, selection.head),
      head: move.place(selection.head, selection.anchor),
    },
    goal: NO_GOAL,
    others: others?.moved(move),
    blockType,
  });
}

function sameSelection(a: Selection | undefined, b: Selection | undefined): boolean {
  if (!a || !b) return a === b;
  return comparePoints(a.anchor, b.anchor) === 0 && comparePoints(a.head, b.head) === 0;
}

/** Whether two saved sets have the same cursors and select the same text. Goal columns do not count. */
export function sameCursor(first: SavedCursor, second: SavedCursor): boolean {
  if (first === second) return true;
  if (typeof first === 'number' && typeof second === 'number') return false;
  const [a, b] = [inFull(first), inFull(second)];
  return (
    comparePoints(a, b) === 0 &&
    sameSelection(a.selection, b.selection) &&
    (a.others && b.others ? a.others.equals(b.others) : a.others === b.others) &&
    (a.blockType === b.blockType || !selectsText(a))
  );
}

/**
 * A saved set in a text that others have edited. O(n) in its cursors. `mapOffset` keeps order, and
 * `'right'` goes past text inserted at the offset.
 */
export function mapSavedCursor(saved: SavedCursor, mapOffset: MapOffset): SavedCursor {
  if (typeof saved === 'number') return mapOffset(saved, 'left');
  const set = inFull(saved);
  const { selection, blockType } = set;
  const others = set.others?.slice().map((span) => {
    const [anchor, head] = span.ends();
    const ends = mapEnds({ anchor, head }, mapOffset, 'right');
    return Span.between(ends.anchor, ends.head);
  });
  const ends = selection && mapEnds(selection, mapOffset, 'left');
  const atHead = ends && comparePoints(set, selection.head) === 0;
  const vanished = ends && isEmpty(ends) && !isEmpty(selection);
  return compact({
    ...(atHead ? ends.head : mapPoint(set, mapOffset, 'left')),
    selection: vanished ? undefined : ends,
    goal: NO_GOAL,
    others: others && Secondaries.of(merged(others)),
    blockType,
  });
}

/** Text inserted at either end stays outside. An empty selection goes to `side`. */
function mapEnds({ anchor, head }: Selection, mapOffset: MapOffset, side: 'left' | 'right'): Selection {
  const order = comparePoints(anchor, head);
  const [first, second] = order > 0 ? [head, anchor] : [anchor, head];
  const start = mapPoint(first, mapOffset, order === 0 ? side : 'right');
  const mappedEnd = order === 0 ? start : mapPoint(second, mapOffset, 'left');
  const end = comparePoints(mappedEnd, start) < 0 ? start : mappedEnd;
  return order > 0 ? { anchor: end, head: start } : { anchor: start, head: end };
}

/** Offsets alone cannot tell whether a line still ends there, so a point past the end comes back to the text. */
function mapPoint({ offset }: Point, mapOffset: MapOffset, side: 'left' | 'right'): Point {
  return { offset: mapOffset(offset, side), overhang: 0 };
}
