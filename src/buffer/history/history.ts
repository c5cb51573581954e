import type { SavedCursor } from '../selection/cursor.js';
import type { Edit } from '../change/edit.js';

/** A state of the text, and the step that led to it from its parent. */
export interface Revision {
  readonly id: number;
  parent: Revision | undefined;
  /** The child that redo goes to. The other children are chained from it by `sibling`. */
  child: Revision | undefined;
  sibling: Revision | undefined;
  /** One edit, as most steps are, is kept without an array. */
  edits: Edit | Edit[];
  readonly before: SavedCursor;
  after: SavedCursor;
  /** Milliseconds since the history began: a small integer, which V8 stores without a box. */
  time: number;
}

export function editsOf({ edits }: Revision): Edit[] {
  return Array.isArray(edits) ? edits : [edits];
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

/** The undo tree. Ids grow from parent to child. */
export class History {
  readonly began: number = Date.now();
  root: Revision;
  current: Revision;
  /** The steps from the root to `current`. */
  depth: number = 0;

  constructor(
    readonly limit: number,
    public lastId: number,
  ) {
    this.root = this.current = {
      id: lastId,
      parent: undefined,
      child: undefined,
      sibling: undefined,
      edits: [],
      before: 0,
      after: 0,
      time: 0,
    };
  }

  add(edits: Edit | Edit[], before: SavedCursor, after: SavedCursor, now: number): void {
    const parent = this.current;
    const time = now - this.began;
    const small = time | 0;
    this.current = parent.child = {
      id: ++this.lastId,
      parent,
      child: undefined,
      sibling: parent.child,
      edits,
      before,
      after,
      time: small === time ? small : time,
    };
    this.depth++;
  }

  /** Makes more edits part of the current step. */
  extend(edits: readonly Edit[], after: SavedCursor, now: number): void {
    const { current } = this;
    const all = (current.edits = editsOf(current));
    for (const edit of edits) all.push(edit);
    current.after = after;
    current.time = now - this.began;
  }

  /** Forgets the oldest steps beyond the limit, and the branches that leave from them. */
  trim(): void {
    for (; this.depth > this.limit; this.depth--) {
      // The way to `current` always runs through first children: steps are added and redone there.
      const root = (this.root = this.root.child as Revision);
      root.parent = root.sibling = undefined;
      root.edits = [];
    }
  }

  /** Every revision, oldest first. O(n log n). */
  all(): Revision[] {
    const all = [this.root];
    for (const revision of all) {
      for (let child = revision.child; child; child = child.sibling) all.push(child);
    }
    return all.sort((a, b) => a.id - b.id);
  }

  find(id: number): Revision | undefined {
    let ancestor: Revision | undefined = this.current;
    while (ancestor && ancestor.id > id) ancestor = ancestor.parent;
    return ancestor?.id === id ? ancestor : this.all().find((revision) => revision.id === id);
  }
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
