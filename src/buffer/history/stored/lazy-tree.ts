import type { Shape } from '../../rope/node.js';
import { History } from '../history.js';
import { OutsideEdits } from '../outside-edits.js';
import { editsOf, revisionOf } from '../revision.js';
import type { Revision } from '../revision.js';
import { StepDecoder } from './decode.js';
import type { LooseStep } from './decode.js';
import { expect } from './records.js';
import type { Head, TextDecoder } from './records.js';

/** The batches of a stored tree, from the last to the first. */
export interface BatchSource {
  /** The batch before the one given last, and how to read its text. Nothing after the first. */
  previous(): [batch: unknown, decodeText: TextDecoder] | undefined;
  /** Told once if older steps cannot be read. Unless it throws, the tree ends there. */
  failed(error: unknown): void;
}

const STEP_FIELDS = ['edits', 'before', 'after', 'drift', 'time'] as const;

/** Makes the first use of any of these fields call `load`. They are then plain fields again. */
function onFirstUse(revision: Revision, fields: readonly (keyof Revision)[], load: () => void): void {
  const values = fields.map((field) => revision[field]);
  const wake = (): void => {
    fields.forEach((field, at) =>
      Object.defineProperty(revision, field, { value: values[at], writable: true }),
    );
    load();
  };
  for (const field of fields) {
    Object.defineProperty(revision, field, {
      get: (): unknown => (wake(), revision[field]),
      set: (value: unknown): void => (wake(), void Reflect.set(revision, field, value)),
    });
  }
}

/**
 * A history whose revisions are read when the engine first walks to them.
 *
 * A child is always stored after its parent. So once the batches back to a revision's first record have been
 * read, all below that revision is known. Memory holds such a subtree, and using its top's `parent` reads on.
 */
export class LazyTree {
  readonly history: History;
  private readonly loose = new Map<number, LooseStep>();
  private readonly children = new Map<number, Revision[]>();
  private readonly redo = new Map<number, number>();
  /** All records of the steps from this id on have been read. */
  private known: number;
  private hasEnded: boolean = false;
  private hasFailed: boolean = false;

  constructor(
    private readonly head: Head,
    limit: number,
    private readonly shape: Shape,
    private readonly source: BatchSource,
  ) {
    const history = (this.history = new History(limit, head.current));
    history.lastId = head.last;
    history.depth = head.depth;
    history.weight = head.last - head.root;
    // Stored steps may have drift.
    history.outside = new OutsideEdits(history);
    this.known = head.last + 1;
    const { current } = history;
    onFirstUse(current, ['parent', 'child', ...STEP_FIELDS], () => this.start(current));
  }

  private start(current: Revision): void {
    this.readBackTo(current.id);
    const stored = this.revisionFor(current.id);
    for (const field of STEP_FIELDS) Reflect.set(current, field, stored[field]);
    this.linkBelow(current, undefined);
    this.climb(current, false);
  }

  /** Links all the ancestors that have been read. With `mayRead`, it reads as far as the first one needs. */
  private climb(from: Revision, mayRead: boolean): void {
    for (let top = from; ; top = top.parent as Revision, mayRead = false) {
      const step = this.stepOf(top.id);
      if (!step) return this.end(top);
      if (mayRead) this.readBackTo(step.parent);
      else if (this.mustReadFor(step.parent)) return onFirstUse(top, ['parent'], () => this.climb(top, true));
      this.linkBelow(this.revisionFor(step.parent), top);
      this.loose.delete(top.id);
    }
  }

  private end(top: Revision): void {
    for (const map of [this.loose, this.children, this.redo]) map.clear();
    if (top.id === this.head.root) return;
    this.guarded(() => expect(this.hasFailed, `step ${top.id} is missing`));
    this.history.depth = 0;
    for (let at = this.history.current; at.parent; at = at.parent) this.history.depth++;
  }

  private stepOf(id: number): LooseStep | undefined {
    const step = this.loose.get(id);
    return step && id >= this.known && !step.isPartial && step.parent >= this.head.root ? step : undefined;
  }

  /** A revision whose step is not known has none, and becomes the root. */
  private revisionFor(id: number): Revision {
    return this.stepOf(id)?.revision ?? revisionOf(id, this.head.rootTime - this.history.began);
  }

  /** `linked` is the child that leads to the current revision. Its subtree is linked already. */
  private linkBelow(top: Revision, linked: Revision | undefined): void {
    const open = [top];
    for (let parent = open.pop(); parent; parent = open.pop()) {
      const others = (this.children.get(parent.id) ?? []).filter(
        ({ id }) => id !== linked?.id && this.stepOf(id),
      );
      const chosen = this.redo.get(parent.id);
      const rank = ({ id }: Revision): number => (id === chosen ? Number.MAX_SAFE_INTEGER : id);
      others.sort((one, other) => rank(one) - rank(other));
      for (const child of parent === top && linked ? [...others, linked] : others) {
        child.parent = parent;
        child.sibling = parent.child;
        parent.child = child;
      }
      for (const child of others) {
        this.loose.delete(child.id);
        open.push(child);
      }
      this.children.delete(parent.id);
    }
  }

  private mustReadFor(id: number): boolean {
    return !this.hasEnded && this.known > Math.max(id, this.head.root + 1);
  }

  private readBackTo(id: number): void {
    while (this.mustReadFor(id)) this.guarded(() => this.readBatch());
  }

  private guarded(work: () => void): void {
    try {
      work();
    } catch (error) {
      this.hasEnded = this.hasFailed = true;
      this.source.failed(error);
    }
  }

  private readBatch(): void {
    const next = this.source.previous();
    if (!next) {
      this.hasEnded = true;
      this.known = 0;
      return;
    }
    const { from, steps, redo } = new StepDecoder(this.history.began, this.shape, next[1]).batch(next[0]);
    expect(
      steps.every(({ revision }) => revision.id <= this.head.last),
      'a step is newer than the newest',
    );
    for (const [parent, child] of redo) if (!this.redo.has(parent)) this.redo.set(parent, child);
    for (const step of steps.reverse()) this.take(step);
    this.known = Math.min(this.known, from ?? Infinity);
  }

  /** A later record of a step wins over an earlier one, or adds edits to it. */
  private take(step: LooseStep): void {
    const { revision, parent } = step;
    if (revision.id >= this.known) return;
    const later = this.loose.get(revision.id);
    if (later?.isPartial) {
      // The pieces are joined once, at the step's first record. There may be one for each flush.
      (later.pieces ??= [editsOf(later.revision)]).push(editsOf(revision));
      later.isPartial = step.isPartial;
      if (!step.isPartial) later.revision.edits = later.pieces.reverse().flat();
    }
    if (later) return;
    this.loose.set(revision.id, step);
    const siblings = this.children.get(parent);
    if (siblings) siblings.push(revision);
    else this.children.set(parent, [revision]);
  }
}
