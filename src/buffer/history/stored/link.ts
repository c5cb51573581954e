import { ENGINE, ROPE } from '../../api/internals.js';
import { Snapshot } from '../../api/snapshot.js';
import type { TextBuffer } from '../../api/text-buffer.js';
import type { History } from '../history.js';
import { flipAll } from '../rebase.js';
import { editsOf, prefer, route } from '../revision.js';
import type { Revision } from '../revision.js';
import { NEVER_SAVED } from '../timeline.js';
import type { Timeline } from '../timeline.js';
import { Changes, settle } from './changes.js';
import { peekEdits, sizeOf, snapshotOf, StepEncoder } from './encode.js';
import { LazyTree } from './lazy-tree.js';
import type { BatchSource } from './lazy-tree.js';
import { prune } from './prune.js';
import { expect, Malformed } from './records.js';
import type { Batch, Head, TextEncoder } from './records.js';
import { applyStep, scratchOf, tryStep } from './verify.js';

/** What has to be written to bring a stored tree up to date. */
export interface Update {
  readonly head: Head;
  /** Encoded as they are asked for. */
  readonly batches: Iterable<Batch>;
  /** Call it once all is written. Until then the link keeps the changes. */
  done(): void;
}

/** What the batches of an update throw at a step that is bigger than the room that is left. */
export const TOO_BIG: Error = new Error('a step is too big');

/** The part of a history that is stored. */
interface Stored {
  readonly history: History;
  readonly root: number;
  readonly rootTime: number;
  /** The steps above that root, counting those that were trimmed. */
  readonly above: number;
  /** Revisions that are in memory only, because of the size limit. */
  readonly leftOut: WeakSet<Revision> | undefined;
  readonly changes: Changes;
}

/** Ties a buffer's undo tree to a store: it puts a stored tree in place, and says what to write. */
export class HistoryLink {
  private readonly timeline: Timeline;
  private stored: Stored | undefined;
  /** Steps up to this id were not made in this buffer, so they are tried before they are used. */
  private lastForeign: number = -1;

  constructor(
    private readonly buffer: TextBuffer,
    /** Makes the error for a stored step that does not fit the text. */
    private readonly misfit: (fault: Malformed) => Error,
  ) {
    this.timeline = buffer[ENGINE].timeline;
  }

  get keepsSteps(): boolean {
    return this.timeline.history.limit > 0;
  }

  /** Grows whenever the revisions come to stand for other texts. */
  get outsideEdits(): number {
    return this.timeline.outsideEdits;
  }

  get current(): number {
    return this.timeline.history.current.id;
  }

  /** The revision that counts as unedited. */
  get saved(): number | undefined {
    return this.timeline.savedId === NEVER_SAVED ? undefined : this.timeline.savedId;
  }

  set saved(revision: number | undefined) {
    this.timeline.savedId = revision ?? NEVER_SAVED;
  }

  /** Whether undo leads to this revision, or it is the current one. */
  isBehind(id: number): boolean {
    let revision: Revision | undefined = this.timeline.history.current;
    while (revision && revision.id > id) revision = revision.parent;
    return revision?.id === id;
  }

  /**
   * Puts a stored tree in place of the buffer's, and reads none of it. `align` must then bring it to the
   * revision that has the buffer's text. If that throws, the buffer keeps its own history.
   */
  attach(head: Head, source: BatchSource, align: () => void): void {
    const { timeline } = this;
    const { history: own, savedId } = timeline;
    const { history } = new LazyTree(head, own.limit, this.buffer[ROPE].shape, source);
    timeline.history = history;
    this.watch({ history, root: head.root, rootTime: head.rootTime, above: 0, leftOut: undefined });
    try {
      align();
      history.trim();
    } catch (error) {
      Object.assign(timeline, { history: own, savedId });
      this.stored = undefined;
      throw error;
    }
    this.lastForeign = history.lastId;
    timeline.closeStep(false);
  }

  /** For `align`: makes a revision the current one, and leaves the text alone. */
  standAt(id: number): void {
    const { history } = this.timeline;
    const target = this.find(id);
    if (target === history.current) return;
    history.prepare(target);
    const { undo, redo } = route(history.current, target);
    for (const step of redo) {
      prefer(step);
      this.stored?.changes.noteRedo(step);
    }
    history.depth += redo.length - undo.length;
    history.current = target;
  }

  /** For `align`: the text of one revision, worked out from that of another. */
  textOf(id: number, knownId: number, known: Snapshot): Snapshot {
    const ends = [this.find(knownId), this.find(id)] as const;
    for (const end of ends) this.timeline.history.prepare(end);
    known.GetLength();
    const text = scratchOf(known[ROPE]);
    const { undo, redo } = route(...ends);
    for (const step of undo) applyStep(text, step, true);
    for (const step of redo) applyStep(text, step, false);
    return new Snapshot(text.fork());
  }

  /** For `align`: adds the last step of another buffer, which led from the current revision's text to the buffer's. */
  addStepOf(other: TextBuffer): void {
    const { history } = this.timeline;
    const edits = editsOf(other[ENGINE].timeline.history.current);
    const start = edits.reduce((least, { from }) => Math.min(least, from), Infinity);
    history.add(edits, start, start, Date.now());
    history.watcher?.add(history.current);
  }

  /** For `align`: like `addStepOf`, but the current revision itself takes the new text. */
  amendBy(other: TextBuffer): void {
    const { history } = this.timeline;
    const { current } = history;
    const edits = editsOf(other[ENGINE].timeline.history.current);
    for (let child = current.child; child; child = child.sibling) {
      history.prepare(child);
      child.edits = [...flipAll(edits), ...editsOf(child)];
      history.watcher?.mapped.add(child);
    }
    if (!current.parent) return;
    history.prepare(current.parent);
    current.edits = [...editsOf(current), ...edits];
    history.watcher?.mapped.add(current);
  }

  /** What has changed since the last update. Nothing if the tree has to be written whole. */
  changes(encodeText: TextEncoder, room: number): Update | undefined {
    const { stored } = this;
    const { history } = this.timeline;
    if (stored?.history !== history) return undefined;
    const { changes, leftOut } = stored;
    changes.settle();
    const isStored = (step: Revision): boolean => !!step.parent && !leftOut?.has(step);
    for (const step of leftOut ? changes.added : [])
      if (step.parent && leftOut?.has(step.parent)) leftOut.add(step);
    if (leftOut?.has(history.current)) return undefined;
    const encoder = new StepEncoder(history.began, encodeText, (size) => {
      if (size > room) throw TOO_BIG;
    });
    const changed = changes.changedSteps().filter(([step]) => isStored(step));
    const added = leftOut || history.trimmed > 0 ? changes.added.filter(isStored) : changes.added;
    return {
      head: this.headOf(stored),
      batches: encoder.batches(changed, added, changes.forks()),
      done: () => changes.restart(this.mayGrow),
    };
  }

  /** The newest part of the tree that takes about `budget` characters. It reads all that is stored. */
  whole(encodeText: TextEncoder, budget: number, isReadable?: (text: Snapshot) => boolean): Update & Kept {
    const { history } = this.timeline;
    const all = history.all();
    settle(history, () => all);
    const costOf = (step: Revision): number => {
      const size = sizeOf(step);
      return size <= budget && isReadable && !hasOnlyText(step, isReadable) ? Infinity : size;
    };
    const { root, steps, depth } = prune(history.current, budget, costOf);
    const kept = new Set([root, ...steps]);
    const stored = {
      history,
      root: root.id,
      rootTime: history.began + root.time,
      above: history.trimmed + history.depth - depth,
      leftOut: kept.size < all.length ? new WeakSet(all.filter((each) => !kept.has(each))) : undefined,
    };
    return {
      head: this.headOf(stored),
      batches: new StepEncoder(history.began, encodeText).batches([], steps, kept),
      has: (id) => root.id === id || steps.some((step) => step.id === id),
      count: steps.length,
      dropsLastStep: depth === 0 && !!root.parent,
      done: () => this.watch(stored).restart(this.mayGrow),
    };
  }

  /** Only a step that was made in this buffer can take more edits. */
  private get mayGrow(): boolean {
    return this.current > this.lastForeign;
  }

  private headOf({ history, root, rootTime, above }: Omit<Stored, 'changes'>): Head {
    const isTrimmed = history.trimmed > above && history.root.id > root;
    const first = isTrimmed ? history.root.id : root;
    const depth = history.depth - Math.max(0, above - history.trimmed);
    return {
      root: first,
      rootTime: isTrimmed ? history.began + history.root.time : rootTime,
      current: history.current.id,
      last: history.lastId,
      depth: Math.max(0, Math.min(depth, history.current.id - first)),
    };
  }

  private watch(stored: Omit<Stored, 'changes'>): Changes {
    const changes = new Changes(stored.history, (step, back) => this.tryForeign(step, back));
    stored.history.watcher = changes;
    this.stored = { ...stored, changes };
    return changes;
  }

  private tryForeign(step: Revision, back: boolean): void {
    if (step.id > this.lastForeign) return;
    try {
      tryStep(this.buffer[ROPE], step, back);
    } catch (error) {
      throw error instanceof Malformed ? this.misfit(error) : error;
    }
  }

  private find(id: number): Revision {
    const revision = this.timeline.history.find(id);
    expect(revision, `it no longer has revision ${id}`);
    return revision;
  }
}

interface Kept {
  /** How many steps it holds. */
  readonly count: number;
  has(id: number): boolean;
  /** Whether even the step that led to the current revision is left out. */
  readonly dropsLastStep: boolean;
}

function hasOnlyText(step: Revision, passes: (text: Snapshot) => boolean): boolean {
  return peekEdits(step).every(({ removed, inserted }) =>
    [removed, inserted].every((text) => typeof text === 'string' || passes(snapshotOf(text))),
  );
}
