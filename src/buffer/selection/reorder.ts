import type { Rope } from '../rope/rope.js';
import type { Cursor } from './cursor.js';
import type { Point } from './point.js';
import { movedSet } from './saved.js';
import type { Move } from './span.js';

const LINE_FEED = 10;

/**
 * Runs `edit`, which puts the lines from `first` up to `end` in the given order. Every cursor but
 * the focused set's primary one goes with its line. One on a line that is left out goes to the end
 * of the reordered text.
 */
export function carryingCursors(
  { rope, cursor }: { readonly rope: Rope; readonly cursor: Cursor },
  first: number,
  end: number,
  order: readonly number[] | Uint32Array,
  edit: () => void,
): void {
  const { others } = cursor;
  const { parked, sweep } = cursor.backdrop;
  if (!others && !sweep && parked.length === 0) return edit();
  const extent = (count: number): number => {
    rope.findLine(first + count - 1);
    return rope.lineEnd;
  };
  const from = rope.startOfLine(first);
  const to = extent(end - first);
  const before = rope.fork();
  edit();
  const newTo = extent(order.length);
  const places = new Float64Array(end - first).fill(-1);
  order.forEach((line, at) => (places[line - first] = first + at));
  const placePoint = ({ offset, overhang }: Point): Point => {
    if (offset < from || offset > to)
      return { offset: offset < from ? offset : offset + newTo - to, overhang };
    const line = before.lineAt(offset);
    if (places[line - first] < 0) return { offset: newTo, overhang: 0 };
    return { offset: rope.startOfLine(places[line - first]) + offset - before.startOfLine(line), overhang };
  };
  // A selection that ends at a line's start holds nothing of that line, so its end follows the line above.
  const place = (point: Point, other?: Point): Point => {
    const { offset, overhang } = point;
    const endsSelection = other !== undefined && other.offset < offset && overhang === 0;
    if (!endsSelection || before.codeAt(offset - 1) !== LINE_FEED) return placePoint(point);
    const end = placePoint({ offset: offset - 1, overhang }).offset;
    return { offset: rope.codeAt(end) < 0 ? end : end + 1, overhang };
  };
  const move: Move = { from, to, growth: newTo - to, place };
  cursor.others = others?.moved(move);
  cursor.backdrop = {
    ...cursor.backdrop,
    parked: parked.map((each) => ({ ...each, saved: movedSet(each.saved, move) })),
    sweep: sweep?.moved(move),
  };
}
