// Rewrites the edits of an undo step for a text that outside edits have changed.
import type { Part } from '../change/algebra.js';
import { CONTENT } from '../change/content.js';
import { mapDisplaced } from '../change/edit.js';
import type { Edit } from '../change/edit.js';
import type { Content } from '../rope/node.js';
import type { Drift } from './drift.js';
import { isMerged, refine } from './refine.js';

/** The edit that takes this one back. */
function flip({ from, removed, inserted, survivors, anchors }: Edit): Edit {
  const swapped = anchors && { onUndo: anchors.onRedo, onRedo: anchors.onUndo };
  return { from, removed: inserted, inserted: removed, survivors, anchors: swapped };
}

/** The edits that take these back. */
export function flipAll(edits: readonly Edit[]): Edit[] {
  return edits.map(flip).reverse();
}

/**
 * Appends to `out` what `edits` become after `drift`, and returns the drift as it applies after them.
 *
 *     old text  ── edits ──▶  ·
 *        │ drift              │ the result
 *        ▼                    ▼
 *     new text  ─── out ───▶  ·
 */
export function rebase(edits: readonly Edit[], drift: Drift, out: Edit[]): Drift {
  for (let at = 0; at < edits.length; at++) {
    const edit = edits[at];
    const next = edits[at + 1] as Edit | undefined;
    const isRetyping = edit.inserted.length === 0 && next?.from === edit.from && next.removed.length === 0;
    if ((isRetyping || isMerged(edit)) && drift.touches(edit.from, edit.from + edit.removed.length)) {
      // As one replacement, the new text takes the old text's place among what others inserted around it.
      const parts = isRetyping
        ? [{ ...edits[++at], removed: edit.removed, survivors: undefined }]
        : refine(edit);
      for (const part of parts) drift = rebaseOne(part, drift, out);
    } else {
      drift = rebaseOne(edit, drift, out);
    }
  }
  return drift;
}

function rebaseOne(edit: Edit, before: Drift, out: Edit[]): Drift {
  const { parts, met, drift } = before.cross(
    edit.from,
    edit.from + edit.removed.length,
    edit.inserted.length,
  );
  const removed = met.length > 0 ? stillThere(edit.removed, met) : edit.removed;
  const isWhole = parts.length === 1 && removed.length === edit.removed.length;
  let taken = 0;
  let growth = 0;
  for (const { from, to, insert } of parts) {
    out.push({
      from: from + growth,
      removed: parts.length === 1 ? removed : CONTENT.slice(removed, taken, (taken += to - from)),
      inserted: insert > 0 ? edit.inserted : '',
      survivors: isWhole ? edit.survivors : undefined,
      anchors: undefined,
    });
    growth += insert - (to - from);
  }
  const displaced = edit.anchors?.onRedo;
  if (displaced && parts.length > 0) {
    const onRedo = mapDisplaced(displaced, edit, (offset, side) => drift.mapOffset(offset, side));
    out[out.length - 1].anchors = { onUndo: undefined, onRedo };
  }
  return drift;
}

/** The text less what these changes removed. They may reach past either end of it. */
function stillThere(text: Content, changes: readonly Part<number>[]): Content {
  let kept: Content = '';
  let start = 0;
  for (const { from, to } of changes) {
    if (from === to || to <= 0 || from >= text.length) continue;
    if (from > start) kept = CONTENT.join(kept, CONTENT.slice(text, start, from));
    start = Math.min(to, text.length);
  }
  return start === 0 ? text : CONTENT.join(kept, CONTENT.slice(text, start, text.length));
}
