import type { Placed } from './anchor-tree.js';
import type { MarkerAnchor } from './markers.js';
import type { Ranges } from './ranges.js';

/**
 * Works out where ranges go when lines are rearranged. A range inside one line goes with that line.
 * One over several lines becomes the shortest range that still holds all of its text.
 */
export class RangeReorder {
  /** For each old line, counted from the first: its old start, and its new one or NaN if it is deleted. */
  private readonly oldStarts: Float64Array;
  private readonly newStarts: Float64Array;
  private earliest: Extremes | undefined = undefined;
  private latest: Extremes | undefined = undefined;

  /** `starts` has each line's start, and then the offset after the last line's break, real or not. */
  constructor(starts: Float64Array, order: ArrayLike<number>, firstLine: number) {
    this.oldStarts = starts;
    this.newStarts = new Float64Array(starts.length - 1).fill(NaN);
    for (let at = 0, offset = starts[0]; at < order.length; at++) {
      const line = order[at] - firstLine;
      this.newStarts[line] = offset;
      offset += starts[line + 1] - starts[line];
    }
  }

  /** The new places of the ends from the first line's start to `oldEnd`, which becomes `newEnd`. */
  place(ranges: Ranges, oldEnd: number, newEnd: number): Placed<MarkerAnchor>[] {
    const first = this.oldStarts[0];
    const limit = this.oldStarts[this.newStarts.length];
    const placed: Placed<MarkerAnchor>[] = [];
    for (const range of ranges.endingIn(first, oldEnd)) {
      const [from, to] = [ranges.fromOf(range), ranges.toOf(range)];
      // These only touch the lines from outside, and the edit leaves them where they belong.
      if (from >= limit || to < first || (to === first && from < first)) continue;
      const kept = this.cover(Math.max(from, first), Math.min(to, limit));
      // With none of its lines left, it keeps only what it has outside them.
      const [start, end] = kept ?? (to > oldEnd ? [newEnd, newEnd] : [first, first]);
      const startsHere = from >= first && (ranges.ends.offsetOf(range.start) as number) <= oldEnd;
      if (startsHere) placed.push([range.start, Math.min(start, newEnd)]);
      if (to <= oldEnd) placed.push([range.end, Math.min(end, newEnd)]);
    }
    return placed;
  }

  /** The new extent of the text between two old offsets; nothing if all of its lines are deleted. */
  private cover(from: number, to: number): [start: number, end: number] | undefined {
    const { oldStarts, newStarts } = this;
    const top = this.lineAt(from);
    const bottom = this.lineAt(Math.max(from, to - 1));
    let [start, end] = [Infinity, -Infinity];
    for (const line of [top, bottom]) {
      const shift = newStarts[line] - oldStarts[line];
      if (Number.isNaN(shift)) continue;
      start = Math.min(start, Math.max(from, oldStarts[line]) + shift);
      end = Math.max(end, Math.min(to, oldStarts[line + 1]) + shift);
    }
    if (bottom - top > 1) {
      const endOf = (newStart: number, line: number): number =>
        newStart + oldStarts[line + 1] - oldStarts[line];
      this.earliest ??= new Extremes(newStarts, Math.min, Infinity);
      this.latest ??= new Extremes(newStarts.map(endOf), Math.max, -Infinity);
      start = Math.min(start, this.earliest.between(top + 1, bottom));
      end = Math.max(end, this.latest.between(top + 1, bottom));
    }
    return start <= end ? [start, end] : undefined;
  }

  private lineAt(offset: number): number {
    let [low, high] = [0, this.newStarts.length - 1];
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      if (this.oldStarts[middle] <= offset) low = middle;
      else high = middle - 1;
    }
    return low;
  }
}

/** A segment tree: the least or greatest of any run of values in O(log n). NaN counts as no value. */
class Extremes {
  private readonly tree: Float64Array;

  constructor(
    values: Float64Array,
    private readonly pick: (a: number, b: number) => number,
    private readonly none: number,
  ) {
    const tree = (this.tree = new Float64Array(2 * values.length));
    values.forEach((value, at) => (tree[values.length + at] = Number.isNaN(value) ? none : value));
    for (let at = values.length - 1; at > 0; at--) tree[at] = pick(tree[2 * at], tree[2 * at + 1]);
  }

  /** Of the values from `from` up to but not including `to`. */
  between(from: number, to: number): number {
    const { tree, pick } = this;
    let found = this.none;
    for (from += tree.length / 2, to += tree.length / 2; from < to; from /= 2, to /= 2) {
      if (from % 2 === 1) found = pick(found, tree[from++]);
      if (to % 2 === 1) found = pick(found, tree[--to]);
    }
    return found;
  }
}
