import { DEFAULT_SHAPE, treeOf } from '../rope/node.js';
import type { Content } from '../rope/node.js';
import { RopeReader } from '../rope/reader.js';

/**
 * A place in the text. It is an offset, so that following an edit is arithmetic; line and character
 * are worked out when asked for.
 */
export interface Point {
  readonly offset: number;
  /** How far it lies past the end of its line. */
  readonly overhang: number;
}

export interface Selection {
  readonly anchor: Point;
  readonly head: Point;
}

/** Position and selection as history keeps them: just the offset, where that says it all. */
export type SavedCursor = number | (Point & { readonly selection: Selection | undefined });

export function comparePoints(a: Point, b: Point): number {
  return a.offset - b.offset || a.overhang - b.overhang;
}

/** Whether two saved states are the same selections. */
export function sameCursor(a: SavedCursor, b: SavedCursor): boolean {
  return (
    a === b || (typeof a === 'object' && typeof b === 'object' && JSON.stringify(a) === JSON.stringify(b))
  );
}

/** A saved state in a text that others have edited. `mapOffset` keeps order, and `'right'` goes past text inserted at the offset. */
export function mapSavedCursor(
  saved: SavedCursor,
  mapOffset: (offset: number, side: 'left' | 'right') => number,
): SavedCursor {
  if (typeof saved === 'number') return mapOffset(saved, 'left');
  const moved = ({ offset }: Point): Point => ({ offset: mapOffset(offset, 'left'), overhang: 0 });
  const { selection } = saved;
  return {
    ...moved(saved),
    selection: selection && { anchor: moved(selection.anchor), head: moved(selection.head) },
  };
}

function mapPoint(point: Point, from: number, to: number, insert: Content, sticksRight: boolean): Point {
  const { offset, overhang } = point;
  if (offset < from) return point;
  if (offset > to || (offset === to && from < to)) {
    return { offset: offset + insert.length - (to - from), overhang };
  }
  if (from === to && overhang > 0) {
    // The line grows under a point past its end, and the point keeps its character.
    const text = new RopeReader(treeOf(insert, DEFAULT_SHAPE), DEFAULT_SHAPE);
    const lineEnd = text.nextBreak(0);
    if (overhang >= lineEnd) return { offset: offset + lineEnd, overhang: overhang - lineEnd };
    return { offset: offset + text.pairStart(overhang), overhang: 0 };
  }
  return { offset: sticksRight && from === to ? from + insert.length : from, overhang: 0 };
}

/** The modification position and the selection. */
export class Cursor {
  offset: number = 0;
  overhang: number = 0;
  /** It may be empty while only one of its ends is set. */
  selection: Selection | undefined = undefined;

  moveTo(offset: number, overhang: number = 0): void {
    this.offset = offset;
    this.overhang = overhang;
  }

  /** The ends of the selection in text order, unless it is empty. */
  range(): [start: Point, end: Point] | undefined {
    if (!this.selection) return undefined;
    const { anchor, head } = this.selection;
    const order = comparePoints(anchor, head);
    if (order === 0) return undefined;
    return order < 0 ? [anchor, head] : [head, anchor];
  }

  /** The first offset from `from` on that holds a cursor or an end of a selection, or Infinity. */
  firstOffset(from: number): number {
    const { anchor, head } = this.selection ?? { anchor: this, head: this };
    return Math.min(...[this, anchor, head].map(({ offset }) => (offset >= from ? offset : Infinity)));
  }

  save(): SavedCursor {
    const { offset, overhang, selection } = this;
    return overhang === 0 && !selection ? offset : { offset, overhang, selection };
  }

  restore(saved: SavedCursor): void {
    const plain = typeof saved === 'number';
    this.offset = plain ? saved : saved.offset;
    this.overhang = plain ? 0 : saved.overhang;
    this.selection = plain ? undefined : saved.selection;
  }

  /** Text inserted at the position goes after it, and at an end of the selection stays outside it. */
  map(from: number, to: number, insert: Content): void {
    if (this.offset > to) this.offset += insert.length - (to - from);
    else if (this.offset > from || (this.offset === from && this.overhang > 0)) {
      const { offset, overhang } = mapPoint(this, from, to, insert, false);
      this.moveTo(offset, overhang);
    }
    if (this.selection) this.selection = mapSelection(this.selection, from, to, insert);
  }
}

function mapSelection(
  selection: Selection,
  from: number,
  to: number,
  insert: Content,
): Selection | undefined {
  const order = comparePoints(selection.anchor, selection.head);
  const anchor = mapPoint(selection.anchor, from, to, insert, order < 0);
  const head = mapPoint(selection.head, from, to, insert, order > 0);
  return Math.sign(comparePoints(anchor, head)) === Math.sign(order) ? { anchor, head } : undefined;
}
