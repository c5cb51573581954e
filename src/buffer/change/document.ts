import { LineAnchors } from '../ranges/lines.js';
import type { Survivors } from '../ranges/lines.js';
import { Markers } from '../ranges/markers.js';
import type { Ranges } from '../ranges/ranges.js';
import { Cursor } from '../selection/cursor.js';
import type { Displaced, Edit } from './edit.js';
import { breaksIn } from '../rope/node.js';
import type { Content } from '../rope/node.js';
import type { Rope } from '../rope/rope.js';
import { NEWLINE } from '../strings.js';

/** Nothing, or one unit that is no line break. Most edits are so, and need no look at the text around them. */
const isKeyInLine = (text: Content): boolean => typeof text === 'string' && text.length <= 1 && text !== '\n';

/** The text and all that follows it. `apply` is the only way in which the text changes. */
export class Document {
  readonly cursor: Cursor = new Cursor();
  readonly markers: Markers = new Markers();
  readonly lines: LineAnchors = new LineAnchors();
  /** Nothing until the first range is added. */
  ranges: Ranges | undefined = undefined;
  /** Grows with each edit, rollbacks included. */
  version: number = 0;

  /** The lowest offset that was edited since this was last reset. */
  firstEdited: number = Infinity;

  constructor(readonly rope: Rope) {}

  /** If a source fails to read, nothing changes. */
  apply(
    from: number,
    to: number,
    inserted: Content,
    survivors: Survivors = to - from <= 1 && isKeyInLine(inserted)
      ? 'first'
      : this.survivorsOf(from, to, inserted),
    restore?: Displaced,
  ): Edit {
    const { rope } = this;
    const removed = rope.replace(from, to, inserted);
    this.cursor.map(from, to, inserted);
    this.version++;
    if (from < this.firstEdited) this.firstEdited = from;
    const edit: Edit = { from, removed, inserted, survivors };
    if (restore || this.lines.root || this.ranges || !this.markers.isEmpty)
      this.mapAnchors(edit, to, restore);
    return edit;
  }

  /** The first offset from `from` on where a change could displace an anchor or the cursor. */
  nextAnchor(from: number): number {
    const { rope, cursor } = this;
    const next = Math.min(this.nextPoint(from), cursor.firstOffset(from));
    const line = this.lines.root ? this.lines.firstKey(rope.lineAt(from)) : Infinity;
    return line === Infinity ? next : Math.min(next, Math.max(from, rope.startOfLine(line)));
  }

  /** The first offset from `from` on that has a marker or the end of a range, or Infinity. O(log n). */
  nextPoint(from: number): number {
    return Math.min(this.markers.firstOffset(from), this.ranges?.ends.firstOffset(from) ?? Infinity);
  }

  private mapAnchors(edit: Edit, to: number, restore: Displaced | undefined): void {
    const { from } = edit;
    const survivors = edit.survivors as Survivors;
    const { removedBreaks, insertedBreaks } = this.rope;
    const markers = this.markers.map(from, to, edit.inserted.length, restore?.markers);
    if (restore?.markers) this.markers.restore(restore.markers);
    const ranges = this.ranges?.ends.map(from, to, edit.inserted.length, restore?.ranges);
    if (restore?.ranges) this.ranges?.restore(restore.ranges);
    const firstLine = this.lines.root && removedBreaks + insertedBreaks > 0 ? this.rope.lineAt(from) : -1;
    const lines =
      firstLine < 0 ? undefined : this.lines.map(firstLine, removedBreaks, insertedBreaks, survivors);
    if (restore?.lines) this.lines.restore(restore.lines);
    if (restore?.linesByOffset) {
      this.lines.restore(restore.linesByOffset.map(([anchor, offset]) => [anchor, this.rope.lineAt(offset)]));
    }
    if (markers || lines || ranges)
      edit.anchors = { onUndo: { markers, lines, firstLine, ranges }, onRedo: undefined };
  }

  private survivorsOf(from: number, to: number, inserted: Content): Survivors {
    const { rope } = this;
    if (breaksIn(inserted) > 0) {
      if (from < to) return 'ends';
      const next = rope.codeAt(from);
      return next >= 0 && next !== NEWLINE && rope.startsLine(from) ? 'last' : 'first';
    }
    // Deleting one line break is a join even at character 0, and a join keeps the upper line.
    return to - from > 1 && rope.startsLine(to) && rope.startsLine(from) ? 'last' : 'first';
  }
}
