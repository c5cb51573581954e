import type { Edit } from '../change/edit.js';
import type { Content } from '../rope/node.js';
import type { SavedCursor } from '../selection/cursor.js';
import type { Drift } from './drift.js';

/** A deletion and an insertion in its place, as typing over a selection makes, in a quarter of their memory. */
class Retyping {
  constructor(
    readonly from: number,
    readonly removed: Content,
    readonly inserted: Content,
  ) {}
}

/** A state of the text, and the step that led to it from its parent. */
export interface Revision {
  readonly id: number;
  parent: Revision | undefined;
  /** The child that redo goes to. The other children are chained from it by `sibling`. */
  child: Revision | undefined;
  sibling: Revision | undefined;
  /** One edit, as most steps are, is kept without an array. */
  edits: Edit | Edit[] | Retyping;
  before: SavedCursor;
  after: SavedCursor;
  /** Outside edits that the step has not been mapped over yet. */
  drift?: Drift | undefined;
  /** Milliseconds since the history began: a small integer, which V8 stores without a box. */
  time: number;
}

/** A revision with no step and no links. */
export function revisionOf(id: number, time: number): Revision {
  return {
    id,
    parent: undefined,
    child: undefined,
    sibling: undefined,
    edits: [],
    before: 0,
    after: 0,
    drift: undefined,
    time,
  };
}

/** The edits of a new step, in the smallest form that a revision can hold. */
export function packed(edits: Edit[]): Revision['edits'] {
  const [deletion, insertion] = edits;
  const isRetyping =
    edits.length === 2 &&
    deletion.from === insertion.from &&
    deletion.inserted.length + insertion.removed.length === 0 &&
    edits.every(({ survivors, anchors }) => survivors === 'first' && !anchors);
  return isRetyping ? new Retyping(deletion.from, deletion.removed, insertion.inserted) : edits;
}

/** The edits of a step. What is noted on them is kept. */
export function editsOf(revision: Pick<Revision, 'edits'>): Edit[] {
  const { edits } = revision;
  if (!(edits instanceof Retyping)) return Array.isArray(edits) ? edits : [edits];
  const { from, removed, inserted } = edits;
  return (revision.edits = [
    { from, removed, inserted: '', survivors: 'first', anchors: undefined },
    { from, removed: '', inserted, survivors: 'first', anchors: undefined },
  ]);
}

/** Moves `revision` to the front of its parent's children, where redo finds it. */
export function prefer(revision: Revision): void {
  const parent = revision.parent as Revision;
  if (parent.child === revision) return;
  unlink(revision);
  revision.sibling = parent.child;
  parent.child = revision;
}

export function unlink(revision: Revision): void {
  const parent = revision.parent as Revision;
  if (parent.child === revision) parent.child = revision.sibling;
  else {
    let before = parent.child as Revision;
    while (before.sibling !== revision) before = before.sibling as Revision;
    before.sibling = revision.sibling;
  }
  revision.sibling = undefined;
}

/** The steps to undo and then those to redo, each in order, to get from one revision to another. */
export function route(from: Revision, to: Revision): { undo: Revision[]; redo: Revision[] } {
  const undo: Revision[] = [];
  const redo: Revision[] = [];
  while (from !== to) {
    if (from.id > to.id) {
      undo.push(from);
      from = from.parent as Revision;
    } else {
      redo.push(to);
      to = to.parent as Revision;
    }
  }
  return { undo, redo: redo.reverse() };
}
