// The primary cursor's position and selection, and how they follow an edit.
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

export function comparePoints(a: Point, b: Point): number {
  return a.offset - b.offset || a.overhang - b.overhang;
}

export function mapPoint(
  point: Point,
  from: number,
  to: number,
  insert: Content,
  sticksRight: boolean,
): Point {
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

export function mapSelection(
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
