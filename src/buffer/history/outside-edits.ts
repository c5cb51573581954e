import type { Side } from '../change/algebra.js';
import type { Edit } from '../change/edit.js';
import { mapSavedCursor } from '../selection/cursor.js';
import type { SavedCursor } from '../selection/cursor.js';
import { Drift } from './drift.js';
import { flipAll, rebase } from './rebase.js';
import { editsOf } from './revision.js';
import type { Revision } from './revision.js';
import type { HistoryWatcher } from './watcher.js';

function moved(cursor: SavedCursor, drift: Drift): SavedCursor {
  if (drift.size === 0) return cursor;
  return mapSavedCursor(cursor, (offset: number, side: Side) => drift.mapOffset(offset, side));
}

/**
 * Keeps an undo tree right for a text that is also edited outside it. Nothing is mapped until it is used.
 *
 * Outside edits gather at the current revision. When that is left, each step that touches it takes them
 * as its `drift`, which so always waits at the end of a step that is nearer to the current revision.
 * Before a step is used it is mapped over its drift, and the steps beyond it take the drift in turn.
 */
export class OutsideEdits {
  /** What has happened at the current revision, and no step has taken yet. */
  private gathered: Drift = Drift.NONE;
  /** For steps that went on after outside edits: those edits, and how many of the step's own came before. */
  readonly interruptions: WeakMap<Revision, [count: number, drift: Drift][]> = new WeakMap();

  constructor(private readonly history: { readonly watcher: HistoryWatcher | undefined }) {}

  /** How many separate changes have gathered. */
  get size(): number {
    return this.gathered.size;
  }

  add({ from, removed, inserted }: Edit): void {
    this.gathered = this.gathered.thenChange(from, from + removed.length, inserted.length);
  }

  /** Hands what has gathered to the steps that touch the current revision. Call it before that is left. */
  handOver(current: Revision): void {
    if (this.gathered === Drift.NONE) return;
    this.spread(this.gathered, current, undefined);
    this.gathered = Drift.NONE;
  }

  /** Where the selections that the current step ended with are now. */
  endOf(current: Revision): SavedCursor {
    return moved(current.drift ? moved(current.after, current.drift) : current.after, this.gathered);
  }

  /** Called before more edits join the current step. */
  beforeExtending(current: Revision): void {
    this.handOver(current);
    if (!current.drift?.size) return;
    const list = this.interruptions.get(current) ?? [];
    list.push([editsOf(current).length, current.drift]);
    this.interruptions.set(current, list);
    current.drift = Drift.NONE;
  }

  /** Maps a step over its drift, for undoing it if `back`, or else for redoing it. */
  update(step: Revision, back: boolean): void {
    const near = step.drift;
    if (!near) return;
    const mapped: Edit[] = [];
    const far = back ? this.rebaseUndo(step, near, mapped) : rebase(editsOf(step), near, mapped);
    const edits = back ? flipAll(mapped) : mapped;
    step.edits = edits.length === 1 ? edits[0] : edits;
    step.before = moved(step.before, back ? far : near);
    step.after = moved(step.after, back ? near : far);
    step.drift = undefined;
    this.history.watcher?.mapped.add(step);
    if (far.size > 0) this.spread(far, back ? (step.parent as Revision) : step, step);
  }

  /** Maps every step, so that no drift is left. Returns how many edits the tree holds. */
  updateAll(current: Revision): number {
    this.handOver(current);
    let edits = 0;
    const open: [at: Revision, cameBy: Revision | undefined][] = [[current, undefined]];
    for (let next = open.pop(); next; next = open.pop()) {
      const [at, cameBy] = next;
      for (const step of stepsAt(at)) {
        if (step === cameBy) continue;
        this.update(step, step === at);
        edits += editsOf(step).length;
        open.push([step === at ? (at.parent as Revision) : step, step]);
      }
    }
    return edits;
  }

  private spread(drift: Drift, at: Revision, except: Revision | undefined): void {
    for (const step of stepsAt(at)) {
      if (step === except) continue;
      step.drift = step.drift?.followedBy(drift) ?? drift;
      this.history.watcher?.drifted.add(step);
    }
  }

  private rebaseUndo(step: Revision, drift: Drift, out: Edit[]): Drift {
    const edits = editsOf(step);
    let end = edits.length;
    for (const [count, earlier] of this.interruptions.get(step)?.reverse() ?? []) {
      drift = earlier.followedBy(rebase(flipAll(edits.slice(count, end)), drift, out));
      end = count;
    }
    this.interruptions.delete(step);
    return rebase(flipAll(edits.slice(0, end)), drift, out);
  }
}

/** The step that leads to a revision, and those that lead on from it. */
function stepsAt(revision: Revision): Revision[] {
  const steps = revision.parent ? [revision] : [];
  for (let child = revision.child; child; child = child.sibling) steps.push(child);
  return steps;
}
