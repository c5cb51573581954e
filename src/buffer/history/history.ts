import type { SavedCursor } from '../selection/cursor.js';
import type { Edit } from '../change/edit.js';
import { OutsideEdits } from './outside-edits.js';
import { PackedSteps } from './packed-steps.js';
import { isMerged, refine } from './refine.js';
import { editsOf, packed, revisionOf, route } from './revision.js';
import type { Revision } from './revision.js';
import type { HistoryWatcher } from './watcher.js';

/** Outside edits may always pile up to this many separate changes, and in a long history to as many as it has edits. */
const LEAST_DRIFT_KEPT = 1024;

/** The undo tree. Ids grow from parent to child. */
export class History {
  readonly began: number = Date.now();
  /** Read it through `oldest()`: a stored history reads the revisions above this one when they are first asked for. */
  root: Revision;
  /** The steps from the root to `current`. */
  depth: number = 0;
  /** How many steps `trim` has taken from the top. */
  trimmed: number = 0;
  watcher: HistoryWatcher | undefined = undefined;
  outside: OutsideEdits | undefined = undefined;
  /** At least as many as the tree has edits. */
  weight: number = 0;

  /** The current revision, but for the packed steps that follow it. */
  private unpacked: Revision;
  private readonly newest: PackedSteps = new PackedSteps();

  constructor(
    readonly limit: number,
    public lastId: number,
  ) {
    this.root = this.unpacked = revisionOf(lastId, 0);
  }

  /** O(1), averaged over the steps that were added since it was last read. */
  get current(): Revision {
    if (this.newest.count > 0) this.unpack();
    return this.unpacked;
  }

  set current(revision: Revision) {
    if (this.newest.count > 0) this.unpack();
    this.unpacked = revision;
  }

  add(edits: Edit | Edit[], before: SavedCursor, after: SavedCursor, now: number): void {
    const elapsed = now - this.began;
    const small = elapsed | 0;
    const time = small === elapsed ? small : elapsed;
    const isList = Array.isArray(edits);
    if (isList || edits.anchors || this.outside || this.watcher || this.limit !== Infinity) {
      const { current } = this;
      this.outside?.handOver(current);
      this.link(this.lastId + 1, isList ? packed(edits) : edits, before, after, time);
    } else this.newest.add(edits, before, after, time);
    this.lastId++;
    this.weight += isList ? edits.length : 1;
    this.depth++;
  }

  /** Makes more edits part of the current step. */
  extend(edits: readonly Edit[], after: SavedCursor, now: number): void {
    const { current } = this;
    this.outside?.beforeExtending(current);
    this.weight += edits.length;
    const all = (current.edits = editsOf(current));
    for (const edit of edits) all.push(edit);
    current.after = after;
    current.time = now - this.began;
  }

  /** The selections that the current step ended with, in the text as it is now. */
  get lastCursor(): SavedCursor {
    return this.outside ? this.outside.endOf(this.current) : this.current.after;
  }

  /** Notes an edit that belongs to no step. O(log n), averaged over many. */
  addOutside(edit: Edit): void {
    const { current } = this;
    if (!current.parent && !current.child) return;
    const outside = (this.outside ??= new OutsideEdits(this));
    for (const part of isMerged(edit) ? refine(edit) : [edit]) outside.add(part);
    // Mapping all steps now costs no more than these edits did, and frees the memory that they take.
    if (outside.size > Math.max(this.weight, LEAST_DRIFT_KEPT)) this.weight = outside.updateAll(current);
  }

  /** Maps the steps from the current revision to `target` over the outside edits, so that they can be used. */
  prepare(target: Revision): void {
    const { outside, current } = this;
    if (!outside) return;
    outside.handOver(current);
    const { undo, redo } = route(current, target);
    for (const step of undo) outside.update(step, true);
    for (const step of redo) outside.update(step, false);
  }

  /** Forgets the oldest steps beyond the limit, and the branches that leave from them. */
  trim(): void {
    for (; this.depth > this.limit && this.oldest() !== this.current; this.depth--, this.trimmed++) {
      // The way to `current` always runs through first children: steps are added and redone there.
      const root = (this.root = this.root.child as Revision);
      root.parent = root.sibling = undefined;
      root.drift &&= undefined;
      this.weight -= Array.isArray(root.edits) ? root.edits.length : 1;
      root.edits = [];
    }
  }

  oldest(): Revision {
    if (this.newest.count > 0) this.unpack();
    while (this.root.parent) this.root = this.root.parent;
    return this.root;
  }

  /** Every revision, oldest first. O(n log n). */
  all(): Revision[] {
    const all = [this.oldest()];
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

  private unpack(): void {
    let id = this.lastId - this.newest.count;
    this.newest.drain((edit, before, after, time) => this.link(++id, edit, before, after, time));
  }

  private link(
    id: number,
    edits: Revision['edits'],
    before: SavedCursor,
    after: SavedCursor,
    time: number,
  ): void {
    const parent = this.unpacked;
    const { child: sibling } = parent;
    this.unpacked = parent.child = { id, parent, child: undefined, sibling, edits, before, after, time };
  }
}
