import type { Placed } from '../ranges/anchor-tree.js';
import type { LineAnchor } from '../ranges/lines.js';
import type { MarkerAnchor } from '../ranges/markers.js';
import { RangeReorder } from '../ranges/reorder.js';
import { check } from '../check.js';
import type { PlannedEdit } from '../change/edit.js';
import type { Engine } from '../engine.js';
import { ContentBuilder } from '../rope/builder.js';
import { carryingCursors } from '../selection/reorder.js';
import { findLine, pointAt } from './coordinates.js';
import { keepingNumbers } from './edit-commands.js';
import { HistoryCommands } from './history-commands.js';
import { ENGINE, ROPE, KINDS } from './internals.js';
import type { Kinds } from './internals.js';
import { LineHandle } from './line-handle.js';
import { Marker } from './marker.js';
import type { MarkerOptions } from './marker.js';

/** Reordering remembers the offset of one line in this many. */
const LINES_PER_MILESTONE = 4;

/**
 * Attributes, handles and markers, which attach to lines and places and follow them through edits. A line
 * with nothing attached costs nothing.
 */
export abstract class LineCommands extends HistoryCommands {
  /** @internal */
  static override readonly [KINDS]: Kinds = { commands: 'ReorderLines SetLineAttribute ClearLineAttribute' };

  /** Stores a named value on a line. The value follows the line through edits. This adds no undo step. */
  SetLineAttribute(line: number, name: string, value: unknown): void {
    setAttribute(this[ENGINE], findLine(this[ROPE], line), check.string(name, 'The name'), value);
  }

  /** Returns the value of a line's attribute, or `undefined` if the line does not have it. */
  GetLineAttribute(line: number, name: string): unknown {
    check.string(name, 'The name');
    return this[ENGINE].document.lines.at(findLine(this[ROPE], line))?.attributes?.get(name);
  }

  /** Removes an attribute from a line. */
  ClearLineAttribute(line: number, name: string): void {
    setAttribute(this[ENGINE], findLine(this[ROPE], line), check.string(name, 'The name'), undefined);
  }

  /**
   * Lists the lines that have an attribute, from line `from` up to but not including `to`. O(n) in the number
   * of lines that have any attribute.
   */
  GetLinesWithAttribute(name: string, from: number = 0, to?: number): number[] {
    check.string(name, 'The name');
    const end = to === undefined ? Infinity : check.index(to, 'The end line');
    const all = this[ENGINE].document.lines.between(check.index(from, 'The first line'), end - 1);
    return all.filter(([anchor]) => anchor.attributes?.has(name)).map(([, line]) => line);
  }

  /** Returns a handle that follows a line through edits. The default is the cursor's line. */
  GetLine(line: number = this.GetModificationLine()): LineHandle {
    const { lines } = this[ENGINE].document;
    const anchor = lines.ensure(findLine(this[ROPE], line));
    return (anchor.handle?.deref() as LineHandle | undefined) ?? new LineHandle(this, lines, anchor);
  }

  /**
   * Adds a marker, which follows a place in the text through edits. A position past the end of a line means
   * the line's end. Each edit costs O(log n) in the number of markers.
   */
  AddMarker(line: number, character: number, options?: MarkerOptions): Marker {
    const { side = 'left' } = check.options(options, 'The options', ['side']);
    const sticksRight = check.oneOf(side, 'The side', ['left', 'right']) === 'right';
    return new Marker(this[ENGINE], pointAt(this[ROPE], line, character).offset, sticksRight);
  }

  /**
   * Rearranges the lines from `from` up to but not including `to`. `order` lists their current numbers in the
   * new order. Lines that it leaves out are deleted. Attributes, handles, markers, ranges and line endings
   * move with their lines. The cursor and the selection keep their line and character numbers.
   */
  ReorderLines(from: number, to: number, order: readonly number[] | Uint32Array): void {
    findLine(this[ROPE], from);
    findLine(this[ROPE], check.count(to, 'The end line', from + 1, Infinity) - 1);
    const isList: boolean = Array.isArray(order) || ArrayBuffer.isView(order);
    if (!isList || order.length === 0) check.fail('The order', 'an array of lines', order);
    // Lines that are left out take memory too.
    this[ENGINE].budget?.spend(Math.max(0, to - from - order.length));
    const seen = new Uint8Array(to - from);
    for (const line of order) {
      if (seen[check.index(line, 'Each line') - from]++ !== 0) {
        check.fail('Each line', `from ${from} to ${to - 1} and listed once`, line);
      }
    }
    if (order.length === to - from && order.every((line, at) => line === from + at)) return;
    carryingCursors(this[ENGINE].document, from, to, order, () =>
      keepingNumbers(this[ENGINE], (engine) => engine.editAll([planReorder(engine, from, to - 1, order)])),
    );
  }
}

function setAttribute(engine: Engine, line: number, name: string, value: unknown): void {
  const { lines } = engine.document;
  const assign = (next: unknown): unknown => {
    const anchor = lines.ensure(line);
    const attributes = (anchor.attributes ??= new Map());
    const old: unknown = attributes.get(name);
    if (next === undefined) attributes.delete(name);
    else attributes.set(name, next);
    lines.release(anchor);
    return old;
  };
  const old = assign(value);
  engine.onRollback(() => assign(old));
}

function planReorder(
  engine: Engine,
  first: number,
  last: number,
  order: readonly number[] | Uint32Array,
): PlannedEdit {
  const { rope, markers, lines, ranges } = engine.document;
  // Finding a line by its number scans its leaf from the start, and a leaf may hold thousands.
  const milestones: number[] = [];
  for (let line = first; line <= last; line += LINES_PER_MILESTONE) {
    if (milestones.push(rope.startOfLine(line)) % 256 === 1) engine.budget?.spend(0);
  }
  const extent = (line: number): [start: number, end: number] => {
    let start = milestones[Math.floor((line - first) / LINES_PER_MILESTONE)];
    for (let left = (line - first) % LINES_PER_MILESTONE; left > 0; left--) start = rope.nextBreak(start) + 1;
    return [start, rope.nextBreak(start)];
  };
  const from = milestones[0];
  const lastEnd = rope.nextBreak(rope.startOfLine(last));
  const endsInBreak = rope.reaches(lastEnd + 1);
  // The text's last line has no break, so it takes that of the line which now comes last.
  const [, spareBreak] = extent(order[order.length - 1]);
  const builder = new ContentBuilder(rope.shape, engine.spill);
  const restore = { markers: [] as Placed<MarkerAnchor>[], lines: [] as Placed<LineAnchor>[] };
  let offset = from;
  order.forEach((line, at) => {
    const [start, end] = extent(line);
    engine.budget?.spend(end - start);
    builder.copy(rope, start, end);
    const lineBreak = line === last && !endsInBreak ? spareBreak : end;
    if (endsInBreak || at < order.length - 1) builder.copy(rope, lineBreak, lineBreak + 1);
    for (const [marker, old] of markers.isEmpty ? [] : markers.between(start, end))
      restore.markers.push([marker, offset + old - start]);
    const anchor = lines.at(line);
    if (anchor) restore.lines.push([anchor, first + at]);
    offset += end - start + 1;
  });
  const to = endsInBreak ? lastEnd + 1 : lastEnd;
  const insert = builder.take();
  const survivors = endsInBreak ? 'last' : 'none';
  if (!ranges || ranges.ends.firstOffset(from) > to) return { from, to, insert, survivors, restore };
  const starts = new Float64Array(last - first + 2).fill(from);
  for (let at = 1; at < starts.length; at++) starts[at] = rope.nextBreak(starts[at - 1]) + 1;
  const ends = new RangeReorder(starts, order, first).place(ranges, to, from + insert.length);
  return { from, to, insert, survivors, restore: { ...restore, ranges: ends } };
}
