import { sequenceOf } from '../change/change.js';
import type { Change } from '../change/change.js';
import { inverseOf, repeatOf } from '../change/edit.js';
import { check } from '../check.js';
import { VipbufError } from '../errors.js';
import { editsOf, route } from '../history/revision.js';
import type { Revision } from '../history/revision.js';
import { NEVER_SAVED } from '../history/timeline.js';
import { MAX_NESTING } from '../limits.js';
import type { Engine } from '../transaction/engine.js';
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
    groups: 'UndoGroup Transact',
    hostOnly: 'GetChangesBetween Transact',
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
    return timeline.history.limit > 0 && (timeline.hasPendingEdits || !!timeline.history.current.parent);
  }

  /** Whether `Redo` would do anything. */
  CanRedo(): boolean {
    const { timeline } = this[ENGINE];
    return !timeline.hasPendingEdits && timeline.history.current.child !== undefined;
  }

  /** Runs `work` as one step and one `afterChange`, and returns its result. If it throws, nothing changed. */
  UndoGroup<T>(work: () => T): T {
    return group(this[ENGINE], 'UndoGroup', work);
  }

  /** An `UndoGroup` that says who it is from, and whether undo and recorded macros keep it. */
  Transact<T>(options: TransactOptions, work: () => T): T {
    const given = check.options(options, 'The options', TRANSACT_OPTIONS);
    for (const name of TRANSACT_SWITCHES) if (given[name] !== undefined) check.boolean(given[name], name);
    return group(this[ENGINE], 'Transact', work, given);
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

  /** The number of the present state. A run of typing, an open group and an outside edit change the text but not the number. */
  GetRevision(): number {
    return this[ENGINE].timeline.handOut('asked');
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

  /** Whether the text differs from the state last marked as unedited. Undoing back to that state clears it. */
  IsBufferMarkedAsEdited(): boolean {
    const { timeline } = this[ENGINE];
    return timeline.hasPendingEdits || timeline.history.current.id !== timeline.savedId;
  }

  /** Makes every state count as edited, until one is marked as unedited. */
  MarkBufferAsEdited(): void {
    this[ENGINE].timeline.setSavedId(NEVER_SAVED);
  }

  /** Makes a revision, by default the present one, the one that counts as saved. One that an outside edit has changed since does not count. */
  MarkBufferAsUnedited(revision?: number): void {
    const { timeline } = this[ENGINE];
    timeline.seal();
    if (revision === undefined) return timeline.setSavedId(timeline.history.current.id);
    const id = check.count(revision, 'The revision', 0, timeline.history.lastId);
    timeline.setSavedId(timeline.standsForSameText(id) ? id : NEVER_SAVED);
  }

  /** When the text last changed, as `Date.now()` gives it; nothing if it never has. */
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
    `History holds no revision ${id}. GetUndoTree() lists those that it does.`,
  );
}
