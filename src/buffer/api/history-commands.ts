import { sequenceOf } from '../change/change.js';
import type { Change } from '../change/change.js';
import { inverseOf, repeatOf } from '../change/edit.js';
import { check } from '../check.js';
import { VipbufError } from '../errors.js';
import { editsOf, route } from '../history/revision.js';
import type { Revision } from '../history/revision.js';
import { NEVER_SAVED } from '../history/timeline.js';
import { MAX_NESTING } from '../limits.js';
import type { Engine } from '../engine.js';
import { tooDeep } from '../transaction/frames.js';
import { transact } from '../transaction/scope.js';
import type { TransactOptions } from '../transaction/scope.js';
import { ChangeCommands } from './change-commands.js';
import { ENGINE, KINDS, ROPE } from './internals.js';
import type { Kinds } from './internals.js';

const TRANSACT_SWITCHES = ['history', 'record', 'merge', 'ignoreReadOnly'] as const;
const TRANSACT_OPTIONS = ['tag', ...TRANSACT_SWITCHES] as const;

/** One state of the text in the undo tree. */
export interface UndoNode {
  /**
   * The state's number, which `GotoRevision` takes. Later states have higher numbers. No number is used
   * twice.
   */
  readonly revision: number;
  /** The revision that this one was made from, or `undefined` for the oldest. */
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
    groups: 'UndoGroup Transact',
    hostOnly: 'GetChangesBetween Transact',
  };

  /**
   * Undoes `count` steps, and restores their cursor and selection. Returns whether there was a step to undo.
   */
  Undo(count: number = 1): boolean {
    return travelRepeatedly(this[ENGINE], count, 'undo');
  }

  /**
   * Redoes `count` steps, along the branch of the undo tree that was visited last. Returns whether there was
   * a step to redo.
   */
  Redo(count: number = 1): boolean {
    return travelRepeatedly(this[ENGINE], count, 'redo');
  }

  /** Whether `Undo` would do anything. */
  CanUndo(): boolean {
    const { timeline } = this[ENGINE];
    return timeline.history.limit > 0 && (timeline.hasPendingEdits || !!timeline.history.current.parent);
  }

  /** Whether `Redo` would do anything. */
  CanRedo(): boolean {
    const { timeline } = this[ENGINE];
    return !timeline.hasPendingEdits && timeline.history.current.child !== undefined;
  }

  /**
   * Runs `work` as one undo step, and returns its result. `afterChange` fires once, at the end. If `work`
   * throws, all its changes are rolled back.
   */
  UndoGroup<T>(work: () => T): T {
    return group(this[ENGINE], 'UndoGroup', work);
  }

  /**
   * Like `UndoGroup`, with options. They say who makes the edits, whether the edits can be undone, and
   * whether a macro records them.
   */
  Transact<T>(options: TransactOptions, work: () => T): T {
    const given = check.options(options, 'The options', TRANSACT_OPTIONS);
    for (const name of TRANSACT_SWITCHES) if (given[name] !== undefined) check.boolean(given[name], name);
    return group(this[ENGINE], 'Transact', work, given);
  }

  /**
   * Starts an undo group. All commands up to the matching `EndUndoGroup` become one undo step. Each command
   * still fires its own events.
   */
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

  /**
   * Returns the number of the current state in the undo tree. The text can change while the number stays the
   * same: during merged typing, in an open undo group, and by an outside edit.
   */
  GetRevision(): number {
    return this[ENGINE].timeline.handOut('asked');
  }

  /** Lists every state in the undo tree, oldest first. O(n log n) in the number of states. */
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

  /** Returns the changes that turn the text of one revision into that of another. Apply them in order. */
  GetChangesBetween(from: number, to: number): Change[] {
    const engine = this[ENGINE];
    const ends = [findRevision(engine, from), findRevision(engine, to)] as const;
    for (const end of ends) engine.timeline.history.prepare(end);
    const { undo, redo } = route(...ends);
    const plan = [
      ...undo.flatMap((step) => editsOf(step).map(inverseOf).reverse()),
      ...redo.flatMap((step) => editsOf(step).map(repeatOf)),
    ];
    return sequenceOf(plan, this[ROPE].shape);
  }

  /**
   * Returns whether the buffer has been edited since it was last marked as unedited. Undoing back to that
   * state makes it unedited again.
   */
  IsBufferMarkedAsEdited(): boolean {
    const { timeline } = this[ENGINE];
    return timeline.hasPendingEdits || timeline.history.current.id !== timeline.savedId;
  }

  /** Marks the buffer as edited. It stays so, even after an undo, until it is marked as unedited. */
  MarkBufferAsEdited(): void {
    this[ENGINE].timeline.setSavedId(NEVER_SAVED);
  }

  /**
   * Marks a revision as the saved one, by default the current revision. A revision that an outside edit has
   * since changed does not count as saved.
   */
  MarkBufferAsUnedited(revision?: number): void {
    const { timeline } = this[ENGINE];
    timeline.seal();
    if (revision === undefined) return timeline.setSavedId(timeline.history.current.id);
    const id = check.count(revision, 'The revision', 0, timeline.history.lastId);
    timeline.setSavedId(timeline.standsForSameText(id) ? id : NEVER_SAVED);
  }

  /**
   * Returns when the text last changed, in the units of `Date.now()`. Returns `undefined` if it never has.
   */
  GetLastEditionTimestamp(): number | undefined {
    return this[ENGINE].lastEditTime;
  }
}

function group<T>(engine: Engine, name: string, work: () => T, options?: TransactOptions): T {
  check.callback(work, 'The work of an undo group');
  const run = (): T => {
    const result = work();
    if (!(result instanceof Promise)) return result;
    throw new VipbufError(
      'INVALID_ARGUMENT',
      `${name} cannot wait for an async function. Use BeginUndoGroup and EndUndoGroup.`,
    );
  };
  return transact(engine, run, options);
}

function travel(engine: Engine, step: Revision, kind: 'undo' | 'redo'): void {
  if (engine.frames.rules.outside || engine.log.hasOutsideEdits) {
    throw new VipbufError(
      'INVALID_STATE',
      `A transaction with outside edits (history: false) cannot ${kind}. Do that before or after it.`,
    );
  }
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
    `History holds no revision ${id}. GetUndoTree() lists the revisions that exist.`,
  );
}
