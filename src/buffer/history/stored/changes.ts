import type { History } from '../history.js';
import type { Revision } from '../revision.js';
import type { HistoryWatcher } from '../watcher.js';
import { peekEdits } from './encode.js';

/** Brings all that a history knows into its steps, which are what is stored. `steps` may have been interrupted. */
export function settle({ outside, current }: History, steps: () => Iterable<Revision>): void {
  if (!outside) return;
  outside.handOver(current);
  for (const step of steps()) if (outside.interruptions.has(step)) outside.update(step, true);
}

/** What has happened to a history since it was last stored. */
export class Changes implements HistoryWatcher {
  added: Revision[] = [];
  readonly drifted: Set<Revision> = new Set();
  readonly mapped: Set<Revision> = new Set();
  /** Revisions whose redo may go to another child now. */
  private readonly crossed = new Set<Revision>();
  /** Revisions that got another child. */
  private readonly forked = new Set<Revision>();
  private lastStored: number;
  /** The stored step that typing or an open group may still add to, and how many edits it had. */
  private tip: [step: Revision, edits: number] | undefined;

  constructor(
    private readonly history: History,
    private readonly check: (step: Revision, back: boolean) => void,
  ) {
    this.lastStored = history.lastId;
  }

  /** Call it when all has been stored. `mayGrow` says whether more edits may join the current step. */
  restart(mayGrow: boolean): void {
    const { current, lastId } = this.history;
    this.added = [];
    for (const set of [this.drifted, this.mapped, this.crossed, this.forked]) set.clear();
    this.lastStored = lastId;
    this.tip = mayGrow ? [current, peekEdits(current).length] : undefined;
  }

  add(step: Revision): void {
    this.added.push(step);
    if (step.sibling) this.forked.add(step.parent as Revision);
  }

  beforeTravel(step: Revision, back: boolean): void {
    this.check(step, back);
    // Undo may take bulk edits apart, and their count would then say nothing.
    if (step === this.tip?.[0] && peekEdits(step).some(({ survivors }) => survivors === 'all'))
      this.mapped.add(step);
    if (!back) this.noteRedo(step);
  }

  noteRedo({ parent }: Revision): void {
    if (parent?.child?.sibling) this.crossed.add(parent);
  }

  settle(): void {
    settle(this.history, () => (this.tip ? [...this.drifted, this.tip[0]] : [...this.drifted]));
  }

  /** The stored steps that have changed, each with the index of its first new edit, or nothing if all are new. */
  changedSteps(): [step: Revision, first: number | undefined][] {
    const steps = new Map<Revision, number | undefined>();
    for (const step of this.drifted) steps.set(step, Infinity);
    if (this.tip && peekEdits(this.tip[0]).length > this.tip[1]) steps.set(...this.tip);
    for (const step of this.mapped) steps.set(step, undefined);
    // A higher id is in `added`, or was that of a provisional step.
    return [...steps].filter(([step]) => step.id <= this.lastStored);
  }

  /** The revisions with several children whose choice among them has to be stored. */
  forks(): Set<Revision> {
    return new Set([...this.forked, ...[...this.crossed].filter(({ id }) => id <= this.lastStored)]);
  }
}
