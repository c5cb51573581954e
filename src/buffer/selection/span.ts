import { comparePoints } from './point.js';
import type { Point } from './point.js';

/** The goal column of a cursor that has none. */
export const NO_GOAL = -1;

/** An edit that rearranges the text from `from` to `to`. `place` need not keep the order of points in it. */
export interface Move {
  readonly from: number;
  readonly to: number;
  readonly growth: number;
  /** `other` is the other end, if the point is one end of a selection. */
  place(point: Point, other?: Point): Point;
}

/** One of many cursors, with its ends in text order. It is flat, since a buffer may hold a million. */
export class Span {
  constructor(
    readonly start: number,
    readonly startOverhang: number,
    readonly end: number,
    readonly endOverhang: number,
    /** Whether the head is at the start. */
    readonly backward: boolean,
    readonly goal: number,
  ) {}

  static between(anchor: Point, head: Point, goal: number = NO_GOAL): Span {
    return comparePoints(anchor, head) > 0
      ? new Span(head.offset, head.overhang, anchor.offset, anchor.overhang, true, goal)
      : new Span(anchor.offset, anchor.overhang, head.offset, head.overhang, false, goal);
  }

  get isEmpty(): boolean {
    return this.start === this.end && this.startOverhang === this.endOverhang;
  }

  ends(): [anchor: Point, head: Point] {
    const start = { offset: this.start, overhang: this.startOverhang };
    const end = { offset: this.end, overhang: this.endOverhang };
    return this.backward ? [end, start] : [start, end];
  }

  shifted(by: number): Span {
    if (by === 0) return this;
    const { start, startOverhang, end, endOverhang, backward, goal } = this;
    return new Span(start + by, startOverhang, end + by, endOverhang, backward, goal);
  }

  withGoal(goal: number): Span {
    if (goal === this.goal) return this;
    return new Span(this.start, this.startOverhang, this.end, this.endOverhang, this.backward, goal);
  }

  /** Where an edit takes it. With `sticksRight`, an end goes past text that is inserted at it. */
  mapped(from: number, to: number, inserted: number, sticksRight: boolean): Span {
    const place = (offset: number): number => {
      if (offset < from || (offset === from && (from < to || !sticksRight))) return offset;
      if (offset >= to) return offset + inserted - (to - from);
      return sticksRight ? from + inserted : from;
    };
    // An end stays past its line's end only if the same line break still follows it.
    const endsLine = (offset: number): boolean =>
      offset < from || offset > to || (offset === to && (from < to || sticksRight));
    return new Span(
      place(this.start),
      endsLine(this.start) ? this.startOverhang : 0,
      place(this.end),
      endsLine(this.end) ? this.endOverhang : 0,
      this.backward,
      NO_GOAL,
    );
  }

  moved(move: Move): Span {
    const [anchor, head] = this.ends();
    return Span.between(move.place(anchor, head), move.place(head, anchor));
  }

  covers(other: Span): boolean {
    return compareStarts(this, other) <= 0 && compareEnds(this, other) >= 0;
  }

  /** Whether it has the same anchor and head. */
  equals(other: Span): boolean {
    const sameEnds = compareStarts(this, other) === 0 && compareEnds(this, other) === 0;
    return sameEnds && (this.backward === other.backward || this.isEmpty);
  }
}

function compareStarts(a: Span, b: Span): number {
  return a.start - b.start || a.startOverhang - b.startOverhang;
}

function compareEnds(a: Span, b: Span): number {
  return a.end - b.end || a.endOverhang - b.endOverhang;
}

export function compareSpans(a: Span, b: Span): number {
  return compareStarts(a, b) || compareEnds(a, b);
}

/**
 * Adds a span to a list in text order, none of which comes after it. Spans that overlap become one,
 * and so does an empty one with what it touches.
 */
export function pushMerging(spans: Span[], next: Span): void {
  const last = spans.length > 0 ? spans[spans.length - 1] : undefined;
  const gap = last ? next.start - last.end || next.startOverhang - last.endOverhang : 1;
  if (!last || gap > 0 || (gap === 0 && !last.isEmpty && !next.isEmpty)) {
    spans.push(next);
  } else if (compareEnds(next, last) > 0) {
    const backward = last.isEmpty ? next.backward : last.backward;
    const { start, startOverhang, goal } = last;
    spans[spans.length - 1] = new Span(start, startOverhang, next.end, next.endOverhang, backward, goal);
  }
}

/** The same cursors in text order and apart. Sorts the list that it is given. */
export function merged(spans: Span[]): Span[] {
  const apart: Span[] = [];
  for (const span of spans.sort(compareSpans)) pushMerging(apart, span);
  return apart;
}

/** Changes the list that it is given. */
export function dropGoals(spans: Span[]): Span[] {
  for (let at = 0; at < spans.length; at++) {
    if (spans[at].goal !== NO_GOAL) spans[at] = spans[at].withGoal(NO_GOAL);
  }
  return spans;
}
