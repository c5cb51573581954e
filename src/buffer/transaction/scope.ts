import type { SavedCursor } from '../selection/cursor.js';
import type { Edit } from '../change/edit.js';
import type { Budget, Engine, Refusal } from './engine.js';
import { VipbufError } from '../errors.js';
import { ContentBuilder } from '../rope/builder.js';
import type { RopeReader } from '../rope/reader.js';

/** How a plugin's transaction differs from an `UndoGroup`. */
export interface TransactionOptions {
  /**
   * Runs it as a macro. `Undo` inside takes back one command at a time, the undo groups that it
   * leaves open are closed, and the whole is one step even if it only undoes or resets.
   */
  readonly macro?: boolean;
  /**
   * Folds its edits into one if they lie close together and touch no marker or line attribute, so
   * that a long run of such transactions needs little memory.
   */
  readonly compact?: boolean;
  /** Refuses edits inside it. */
  readonly readOnly?: boolean;
  /** Hides the commands inside it from the `command` hook, and so from recorded macros. */
  readonly unrecorded?: boolean;
  /** Limits the work inside it. */
  readonly budget?: Budget;
}

/** A transaction that stays open across turns of the event loop. Meanwhile other commands are `BUSY`. */
export interface OpenTransaction {
  /** Runs `work` inside the transaction. A throw does not end it. */
  run<T>(work: () => T): T;
  /** Ends it as one undo step. */
  commit(): void;
  /** Ends it and takes back all that it did. */
  rollBack(): void;
}

const READ_ONLY: Refusal = {
  code: 'READ_ONLY',
  message: 'This macro may only read: it was run with readOnly.',
};
const SUSPENDED: Refusal = {
  code: 'BUSY',
  message: 'An asynchronous macro is running on this buffer. Wait for it or abort it.',
};

/** Folding pays when there are this many edits, on average no further apart than this. */
const FEWEST_TO_FOLD = 16;
const WIDEST_FOLDED_GAP = 4096;

function both(outer: Budget | undefined, inner: Budget | undefined): Budget | undefined {
  if (!outer || !inner) return outer ?? inner;
  return {
    deadline: Math.min(outer.deadline, inner.deadline),
    allows: (name: string): boolean => outer.allows?.(name) !== false && inner.allows?.(name) !== false,
    spend(units: number): void {
      outer.spend(units);
      inner.spend(units);
    },
  };
}

/** A transaction that is not a command: the commands inside it count as outermost. */
class Scope {
  private readonly outer: Pick<Engine, 'budget' | 'calls' | 'macroDepth' | 'groupFloor' | 'ranMacro'>;
  private readonly allowEdits: (() => void) | undefined;
  private readonly firstUndoer: number;
  private readonly stepCursor: SavedCursor;
  private readonly fold: (() => void) | undefined;

  constructor(
    private readonly engine: Engine,
    private readonly options: TransactionOptions,
  ) {
    engine.begin();
    const { budget, calls, macroDepth, groupFloor, ranMacro } = engine;
    this.outer = { budget, calls, macroDepth, groupFloor, ranMacro };
    this.firstUndoer = engine.log.undoers.length;
    if (options.unrecorded) engine.calls++;
    engine.announce('BeginUndoGroup', [], options.macro ? 'macro' : 'group');
    this.stepCursor = engine.timeline.stepCursor;
    engine.budget = both(budget, options.budget);
    if (options.macro) {
      engine.timeline.seal();
      engine.macroDepth = engine.depth;
      engine.groupFloor = engine.timeline.groupDepth;
    }
    this.allowEdits = options.readOnly ? engine.refuse(READ_ONLY) : undefined;
    this.fold = options.compact ? prepareFold(engine) : undefined;
  }

  commit(): void {
    const { engine } = this;
    try {
      this.fold?.();
    } catch (error) {
      this.rollBack();
      throw error;
    }
    const { macro } = this.options;
    for (let open = engine.timeline.groupDepth; macro && open > engine.groupFloor; open--) {
      engine.timeline.setGroupDepth(open - 1);
      engine.announce('EndUndoGroup', [], undefined);
    }
    if (macro && this.outer.macroDepth > 0) engine.timeline.unsealSince(this.firstUndoer, this.stepCursor);
    engine.announce('EndUndoGroup', [], macro ? 'macro' : 'group');
    const ranMacro = engine.ranMacro || macro === true;
    this.leave();
    engine.ranMacro = ranMacro;
    engine.commit(false);
  }

  rollBack(): void {
    this.leave();
    this.engine.rollBack();
  }

  private leave(): void {
    Object.assign(this.engine, this.outer);
    this.allowEdits?.();
  }
}

export function transact<T>(engine: Engine, work: () => T, options: TransactionOptions = {}): T {
  const scope = new Scope(engine, options);
  let result: T;
  try {
    result = work();
  } catch (error) {
    scope.rollBack();
    throw error;
  }
  scope.commit();
  return result;
}

export function openTransaction(engine: Engine, options: TransactionOptions = {}): OpenTransaction {
  if (engine.depth > 0 && !engine.blocked) {
    throw new VipbufError(
      'INVALID_STATE',
      'Asynchronous work cannot start inside a command or an undo group.',
    );
  }
  let scope: Scope | undefined = new Scope(engine, options);
  engine.blocked = SUSPENDED;
  const resume = (): Scope => {
    if (!scope) throw new VipbufError('INVALID_STATE', 'This transaction has ended.');
    engine.blocked = undefined;
    return scope;
  };
  const end = (): Scope => {
    const ended = resume();
    scope = undefined;
    return ended;
  };
  return {
    run<T>(work: () => T): T {
      resume();
      try {
        return work();
      } finally {
        engine.blocked = SUSPENDED;
      }
    },
    commit: (): void => end().commit(),
    rollBack: (): void => end().rollBack(),
  };
}

/** Returns what folds the edits made from now until it is called. */
function prepareFold(engine: Engine): () => void {
  const { log, document } = engine;
  const before = document.rope.fork();
  const firstEdit = log.edits.length;
  const undoers = log.undoers.length;
  return () => {
    if (log.undoers.length > undoers || log.edits.length - firstEdit < FEWEST_TO_FOLD) return;
    const folded = fold(engine, before, log.edits.slice(firstEdit));
    if (folded) log.edits.splice(firstEdit, Infinity, folded);
  };
}

function fold({ document, spill }: Engine, before: RopeReader, edits: readonly Edit[]): Edit | undefined {
  const { rope, markers, lines } = document;
  let from = Infinity;
  let to = 0;
  let growth = 0;
  for (const edit of edits) {
    if (edit.anchors) return undefined;
    const grew = edit.inserted.length - edit.removed.length;
    from = Math.min(from, edit.from);
    to = Math.max(to, edit.from + edit.removed.length) + grew;
    growth += grew;
  }
  if (to - from > edits.length * WIDEST_FOLDED_GAP || markers.firstOffset(from) <= to) return undefined;
  if (lines.root && lines.firstKey(rope.lineAt(from)) <= rope.lineAt(to)) return undefined;
  before.reaches(to - growth);
  const removed = before.slice(from, to - growth);
  const builder = new ContentBuilder(rope.shape, spill);
  builder.copy(rope, from, to);
  const inserted = builder.take();
  rope.replace(from, to, inserted);
  return { from, removed, inserted, survivors: 'all', anchors: undefined };
}
