import type { Placed } from '../ranges/anchor-tree.js';
import type { LineAnchor, Survivors } from '../ranges/lines.js';
import type { MarkerAnchor } from '../ranges/markers.js';
import { DEFAULT_SHAPE, treeOf } from '../rope/node.js';
import type { Content } from '../rope/node.js';
import { RopeReader } from '../rope/reader.js';

/** Anchors with the places to put them back to. */
export interface Displaced {
  readonly markers: readonly Placed<MarkerAnchor>[] | undefined;
  readonly lines: readonly Placed<LineAnchor>[] | undefined;
  /** The line in which the edit that displaced them starts. */
  readonly firstLine?: number;
  /** Lines once more, each by an offset in it. Outside edits move offsets in a known way, and line numbers not. */
  readonly linesByOffset?: readonly Placed<LineAnchor>[];
  /** The ends of ranges. */
  readonly ranges?: readonly Placed<MarkerAnchor>[] | undefined;
}

/** A change about to be made. In a list, its offsets count the changes before it as made. */
export interface PlannedEdit {
  readonly from: number;
  readonly to: number;
  readonly insert: Content;
  /** Left out, it is worked out from the text. */
  readonly survivors: Survivors | undefined;
  /** Anchors to put in place afterwards. */
  readonly restore?: Displaced | undefined;
}

/** A change that was made, with all that is needed to take it back. History keeps one a keystroke. */
export interface Edit {
  readonly from: number;
  readonly removed: Content;
  readonly inserted: Content;
  /** Left out, it is worked out from the text when the edit is next made or taken back. */
  survivors: Survivors | undefined;
  /** What undoing and redoing it must put back; nothing for most edits, which so are smaller. */
  anchors?: { onUndo: Displaced | undefined; onRedo: Displaced | undefined } | undefined;
}

export function inverseOf({ from, removed, inserted, survivors, anchors }: Edit): PlannedEdit {
  return { from, to: from + inserted.length, insert: removed, survivors, restore: anchors?.onUndo };
}

export function repeatOf({ from, removed, inserted, survivors, anchors }: Edit): PlannedEdit {
  return { from, to: from + removed.length, insert: inserted, survivors, restore: anchors?.onRedo };
}

/** The places for anchors that go back after `edit`, in a text that outside edits have changed. */
export function mapDisplaced(
  { markers, lines, firstLine = 0, linesByOffset, ranges }: Displaced,
  { from, inserted }: Edit,
  mapOffset: (offset: number, side: 'left' | 'right') => number,
): Displaced {
  if (lines) {
    const text = new RopeReader(treeOf(inserted, DEFAULT_SHAPE), DEFAULT_SHAPE);
    linesByOffset = lines.map(([anchor, line]) => [anchor, from + text.startOfLine(line - firstLine)]);
  }
  const move = ([anchor, offset]: Placed<MarkerAnchor>): Placed<MarkerAnchor> => [
    anchor,
    mapOffset(offset, anchor.sticksRight ? 'right' : 'left'),
  ];
  return {
    markers: markers?.map(move),
    ranges: ranges?.map(move),
    lines: undefined,
    linesByOffset: linesByOffset?.map(([anchor, offset]) => [anchor, mapOffset(offset, 'right')]),
  };
}
