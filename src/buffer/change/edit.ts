import type { Placed } from '../ranges/anchor-tree.js';
import type { LineAnchor, Survivors } from '../ranges/lines.js';
import type { MarkerAnchor } from '../ranges/markers.js';
import type { Content } from '../rope/node.js';

/** Anchors with the places to put them back to. */
export interface Displaced {
  readonly markers: readonly Placed<MarkerAnchor>[] | undefined;
  readonly lines: readonly Placed<LineAnchor>[] | undefined;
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
  readonly survivors: Survivors;
  /** What undoing and redoing it must put back; nothing for most edits. */
  anchors: { onUndo: Displaced | undefined; onRedo: Displaced | undefined } | undefined;
}

export function inverseOf({ from, removed, inserted, survivors, anchors }: Edit): PlannedEdit {
  return { from, to: from + inserted.length, insert: removed, survivors, restore: anchors?.onUndo };
}

export function repeatOf({ from, removed, inserted, survivors, anchors }: Edit): PlannedEdit {
  return { from, to: from + removed.length, insert: inserted, survivors, restore: anchors?.onRedo };
}
