import { diffTexts } from '../change/diff/texts.js';
import type { Edit } from '../change/edit.js';
import { DEFAULT_SHAPE, treeOf } from '../rope/node.js';
import { RopeReader } from '../rope/reader.js';

/** Whether an edit stands for many small ones, and so holds unchanged text between them. */
export function isMerged(edit: Edit): boolean {
  return edit.survivors === 'all';
}

/**
 * The small edits that a merged one stands for, found by diffing. Bulk edits are merged to save memory,
 * and taken apart only when something that lies between the small edits has to stay in place.
 */
export function refine(edit: Edit): Edit[] {
  const [before, after] = [edit.removed, edit.inserted].map(
    (content) => new RopeReader(treeOf(content, DEFAULT_SHAPE), DEFAULT_SHAPE),
  );
  let parts: Edit[];
  try {
    parts = diffTexts(before, after).map(({ oldFrom, oldTo, newFrom, newTo }) => ({
      from: edit.from + newFrom,
      removed: before.content(oldFrom, oldTo),
      inserted: after.content(newFrom, newTo),
      survivors: undefined,
      anchors: undefined,
    }));
  } catch {
    // Undo must work even if the text lies in a file that can no longer be read.
    return [edit];
  }
  if (parts.length === 0) return [edit];
  if (edit.anchors) {
    const last = parts[parts.length - 1];
    parts[0].anchors = { onUndo: edit.anchors.onUndo, onRedo: undefined };
    last.anchors = { onUndo: last.anchors?.onUndo, onRedo: edit.anchors.onRedo };
  }
  return parts;
}
