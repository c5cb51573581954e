import type { Change } from '../change/change-event.js';
import { changeOf } from '../change/change-event.js';
import { check } from '../check.js';
import { inverseOf, repeatOf } from '../change/edit.js';
import { tooDeep } from '../transaction/frames.js';
import type { Engine } from '../transaction/engine.js';
import { VipbufError } from '../errors.js';
import { editsOf, route } from '../history/history.js';
import type { Revision } from '../history/history.js';
import { MAX_NESTING } from '../limits.js';
import { NEVER_SAVED } from '../history/timeline.js';
import { transact } from '../transaction/scope.js';
import { ChangeCommands } from './change-commands.js';
import { ENGINE, ROPE, KINDS } from './internals.js';
import type { Kinds } from './internals.js';

/** One state of the text in the undo tree. */
export interface UndoNode {
  /** Its number, for `GotoRevision`. Numbers grow with time and are never used twice. */
  readonly revision: number;
  /** The revision that it was made from; nothing for the oldest. */
  readonly parent: number | undefined;
  /** The revisions made from it, oldest first. */
  readonly children: number[];
  /** When it was made, as `Date.now()` gives it. */
  readonly timestamp: number;
  /** Whether the buffer is in this state. */
  readonly current: boolean;
}

/** Undo and redo. History is a tree, so an edit after an undo loses nothing. */
export abstract class HistoryCommands extends ChangeCommands {
  /** @internal */
  static override readonly [KINDS]: Kinds = {
    commands: 'Undo Redo BeginUndoGroup EndUndoGroup GotoRevision MarkBufferAsEdited MarkBufferAsUnedited',
    groups: 'UndoGroup',
    hostOnly: 'GetChangesBetween',
  };

  /** Takes back steps, with their position and selection, and says whether there was one. */
  Undo(count: number = 1): boolean {
    return travelRepeatedly(this[ENGINE], count, 'undo');
  }

  /** Makes steps again along the branch last visited, and says whether there was one. */
  Redo(count: number = 1): boolean {
    return travelRepeatedly(this[ENGINE], count, 'redo');
  }

  /** Whether `Undo` would do anything. */
  CanUndo(): boolean {
    const { timeline } = this[ENGINE];
    return timeline.history.limit > 0 && (timeline.hasPendingEdits || timeline.history.depth > 0);
  }

  /** Whether `Redo` would do anything. */
  CanRedo(): boolean {
    const { timeline } = this[ENGINE];
    return !timeline.hasPendingEdits && timeline.history.current.child !== undefined;
  }

  /** Runs `work` as one step and one `afterChange`, and returns its result. If it throws, nothing changed. */
  UndoGroup<T>(work: () => T): T {
    check.callback(work, 'The work of an undo group');
    return transact(this[ENGINE], () => {
      const result = work();
      if (!(result instanceof Promise)) return result;
      throw new VipbufError(
        'INVALID_ARGUMENT',
        'UndoGroup cannot wait for an async function. Use BeginUndoGroup and EndUndoGroup.',
      );
    });
  }

  /** Makes the commands up to the matching `EndUndoGroup` one step. Each still fires its own events. */
  BeginUndoGroup(): void {
    const { timeline } = this[ENGINE];
    if (timeline.groupDepth >= MAX_NESTING) throw tooDeep();
    timeline.setGroupDepth(timeline.groupDepth + 1);
  }

  /** Ends the innermost group that `BeginUndoGroup` began. */
  EndUndoGroup(): void {
    const { timeline, frames } = this[ENGINE];
    if (timeline.groupDepth <= frames.rules.groupFloor) {
      throw new VipbufError('INVALID_STATE', 'No undo group is open. Call BeginUndoGroup first.');
    }
    timeline.setGroupDepth(timeline.groupDepth - 1);
  }

  /** The number of the present state. A run of typing or an open group keeps one number while it grows. */
  GetRevision(): number {
    return this[ENGINE].timeline.history.current.id;
  }

  /** Every state that can be reached, oldest first. O(n log n) in their number. */
  GetUndoTree(): UndoNode[] {
    const { history } = this[ENGINE].timeline;
    const nodes = new Map<Revision | undefined, UndoNode>();
    for (const revision of history.all()) {
      const { id, parent, time } = revision;
      const current = revision === history.current;
      nodes.get(parent)?.children.push(id);
      nodes.set(revision, {
        revision: id,
        parent: parent?.id,
        children: [],
        timestamp: history.began + time,
        current,
      });
    }
    return [...nodes.values()];
  }

  /** Goes to any state in the undo tree, by undoing and redoing the steps between. */
  GotoRevision(revision: number): void {
    const engine = this[ENGINE];
    engine.timeline.seal();
    const { undo, redo } = route(engine.timeline.history.current, findRevision(engine, revision));
    for (const step of undo) travel(engine, step, 'undo');
    for (const step of redo) travel(engine, step, 'redo');
  }

  /** The changes that, applied in order, turn the text of one revision into that of another. */
  GetChangesBetween(from: number, to: number): Change[] {
    const { undo, redo } = route(findRevision(this[ENGINE], from), findRevision(this[ENGINE], to));
    return [
      ...undo.flatMap((step) => editsOf(step).map(inverseOf).reverse()),
      ...redo.flatMap((step) => editsOf(step).map(repeatOf)),
    ].map((edit) => changeOf(edit.from, edit.to, edit.insert, this[ROPE].shape));
  }

  /** Whether the text differs from the state last marked as unedited. Undoing back to that state clears it. */
  IsBufferMarkedAsEdited(): boolean {
    const { timeline } = this[ENGINE];
    return timeline.hasPendingEdits || timeline.history.current.id !== timeline.savedId;
  }

  /** Makes every state count as edited, until one is marked as unedited. */
  MarkBufferAsEdited(): void {
    this[ENGINE].timeline.setSavedId(NEVER_SAVED);
  }

  /** Makes a revision, by default the present one, the one that counts as saved. */
  MarkBufferAsUnedited(revision?: number): void {
    const { timeline } = this[ENGINE];
    timeline.seal();
    const id = revision === undefined ? this.GetRevision() : revision;
    timeline.setSavedId(check.count(id, 'The revision', 0, timeline.history.lastId));
  }

  /** When the text last changed, as `Date.now()` gives it; nothing if it never has. */
  GetLastEditionTimestamp(): number | undefined {
    return this[ENGINE].lastEditTime;
  }
}

function travel(engine: Engine, step: Revision, kind: 'undo' | 'redo'): void {
  engine.budget?.spend(0);
  engine.timeline.travel(step, kind, (plan) => engine.vet(plan, kind));
}

function travelRepeatedly(engine: Engine, count: number, kind: 'undo' | 'redo'): boolean {
  check.index(count, 'The count');
  const { timeline } = engine;
  if (timeline.history.limit === 0) return false;
  timeline.seal();
  let done = 0;
  for (; done < count; done++) {
    const { current } = timeline.history;
    const step = kind === 'redo' ? current.child : current.parent && current;
    if (!step) break;
    travel(engine, step, kind);
  }
  return done > 0;
}

function findRevision({ timeline }: Engine, id: number): Revision {
  const revision = timeline.history.find(check.index(id, 'The revision'));
  if (revision) return revision;
  throw new VipbufError(
    'OUT_OF_RANGE',
    `History holds no revision ${id}. GetUndoTree() lists those that it does.`,
  );
}
