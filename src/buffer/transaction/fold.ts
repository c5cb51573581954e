import type { Edit } from '../change/edit.js';
import { ContentBuilder } from '../rope/builder.js';
import type { RopeReader } from '../rope/reader.js';
import type { Engine } from '../engine.js';

/** Folding pays when there are this many edits, on average no further apart than this. */
const FEWEST_TO_FOLD = 16;
const WIDEST_FOLDED_GAP = 4096;

/** Returns what folds the edits made from now until it is called. */
export function prepareFold(engine: Engine): () => void {
  const { log, document } = engine;
  const before = document.rope.fork();
  const firstEdit = log.edits.length;
  const undoers = log.undoers.length;
  return () => {
    if (
      log.switches.length > 0 ||
      log.undoers.length > undoers ||
      log.edits.length - firstEdit < FEWEST_TO_FOLD
    )
      return;
    const folded = fold(engine, before, log.edits.slice(firstEdit));
    if (folded) log.edits.splice(firstEdit, Infinity, folded);
  };
}

function fold({ document, spill }: Engine, before: RopeReader, edits: readonly Edit[]): Edit | undefined {
  const { rope, lines } = document;
  let from = Infinity;
  let to = 0;
  let growth = 0;
  for (const edit of edits) {
    if (edit.anchors) return undefined;
    const grew = edit.inserted.length - edit.removed.length;
    from = Math.min(from, edit.from);
    to = Math.max(to, edit.from + edit.removed.length) + grew;
    growth += grew;
  }
  if (to - from > edits.length * WIDEST_FOLDED_GAP || document.nextPoint(from) <= to) return undefined;
  if (lines.root && lines.firstKey(rope.lineAt(from)) <= rope.lineAt(to)) return undefined;
  before.reaches(to - growth);
  const removed = before.slice(from, to - growth);
  const builder = new ContentBuilder(rope.shape, spill);
  builder.copy(rope, from, to);
  const inserted = builder.take();
  rope.replace(from, to, inserted);
  return { from, removed, inserted, survivors: 'all', anchors: undefined };
}
