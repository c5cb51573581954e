import { VipbufError } from '../errors.js';
import type { SavedCursor } from '../selection/cursor.js';
import type { Engine } from '../engine.js';
import { prepareFold } from './fold.js';
import type { Refusal } from './guard.js';
import { both } from './rules.js';
import type { Budget, Rules } from './rules.js';

/** How a plugin's transaction differs from an `UndoGroup`. */
export interface TransactionOptions {
  /**
   * Runs the transaction as a macro. `Undo` inside it takes back one command at a time. Undo groups that it
   * leaves open are closed. The whole is one undo step, even if it only undoes or resets.
   */
  readonly macro?: boolean;
  /**
   * Merges the transaction's edits into one, so that many such transactions need little memory. Edits are
   * merged only if they lie close together, and touch no marker or line attribute.
   */
  readonly compact?: boolean;
  /** Refuses edits inside it. */
  readonly readOnly?: boolean;
  /** Hides the commands inside it from the `command` hook, and so from recorded macros. */
  readonly unrecorded?: boolean;
  /** Limits the work inside it. */
  readonly budget?: Budget;
}

/** The options of `Transact`. They say who makes the edits, and whether undo and macros see them. */
export interface TransactOptions {
  /** Any value. The `beforeChange`, `afterChange` and `selectionChange` events of the transaction carry it as `tag`. */
  readonly tag?: unknown;
  /** With `false` the edits are outside edits: undo and redo never take them back, and macros do not record them. */
  readonly history?: boolean;
  /** With `false` the commands are hidden from the `command` hook, and so from a macro that is being recorded. */
  readonly record?: boolean;
  /** Lets the edits join the undo step of a run of typing that they continue, even if `mergeTyping` is off. */
  readonly merge?: boolean;
  /** Allows edits to a buffer that the option `readOnly` or `SetReadOnly` made read-only. */
  readonly ignoreReadOnly?: boolean;
}

type ScopeOptions = TransactionOptions & TransactOptions;

/**
 * A transaction that stays open across turns of the event loop. While it is open, other commands fail with
 * `BUSY`.
 */
export interface OpenTransaction {
  /** Runs `work` inside the transaction. If `work` throws, the transaction stays open. */
  run<T>(work: () => T): T;
  /** Ends the transaction. Its edits become one undo step. */
  commit(): void;
  /** Ends the transaction, and rolls back all its changes. */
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

/** A transaction that is not a command: the commands inside it count as outermost. */
class Scope {
  private readonly outer: Rules;
  private readonly isRecorded: boolean;
  private readonly allowEdits: (() => void) | undefined;
  private readonly firstEdit: number;
  private readonly firstUndoer: number;
  private readonly stepCursor: SavedCursor;
  private readonly fold: (() => void) | undefined;

  constructor(
    private readonly engine: Engine,
    private readonly options: ScopeOptions,
  ) {
    const { frames, timeline } = engine;
    engine.begin();
    const outer = (this.outer = frames.rules);
    this.firstEdit = engine.log.edits.length;
    this.firstUndoer = engine.log.undoers.length;
    const outside = options.history === undefined ? outer.outside : !options.history;
    if (outside !== outer.outside) engine.log.switchOwner();
    this.isRecorded = !options.unrecorded && options.record !== false && !outside;
    if (!this.isRecorded) frames.enterCall();
    engine.announce('BeginUndoGroup', [], options.macro ? 'macro' : 'group');
    this.stepCursor = timeline.stepCursor;
    if (options.macro) timeline.seal();
    frames.setRules({
      outside,
      tag: outer.tag === undefined ? options.tag : outer.tag,
      ignoreReadOnly: options.ignoreReadOnly ?? outer.ignoreReadOnly,
      budget: both(outer.budget, options.budget),
      macroDepth: options.macro ? frames.depth : outer.macroDepth,
      groupFloor: options.macro ? timeline.groupDepth : outer.groupFloor,
    });
    this.allowEdits = options.readOnly ? engine.guard.refuse({ ...READ_ONLY }) : undefined;
    this.fold = options.compact && !outside ? prepareFold(engine) : undefined;
  }

  commit(): void {
    const { engine } = this;
    try {
      if (engine.amenders.length > 0) engine.amend();
      this.fold?.();
    } catch (error) {
      this.rollBack();
      throw error;
    }
    const { macro } = this.options;
    if (macro) this.endMacro();
    engine.announce('EndUndoGroup', [], macro ? 'macro' : 'group');
    this.leave();
    const { outside, tag } = engine.frames.rules;
    if (outside !== this.outer.outside) engine.log.switchOwner();
    if (tag !== this.outer.tag) engine.noteTag(tag, this.firstEdit);
    engine.commit(this.options.merge ? 'byOffset' : false);
  }

  rollBack(): void {
    this.leave();
    this.engine.rollBack();
  }

  private endMacro(): void {
    const { engine } = this;
    const { frames, timeline } = engine;
    for (let open = timeline.groupDepth; open > frames.rules.groupFloor; open--) {
      timeline.setGroupDepth(open - 1);
      engine.announce('EndUndoGroup', [], undefined);
    }
    if (this.outer.macroDepth > 0) timeline.unsealSince(this.firstUndoer, this.stepCursor);
    frames.noteMacro();
  }

  private leave(): void {
    if (!this.isRecorded) this.engine.frames.leaveCall();
    this.allowEdits?.();
  }
}

export function transact<T>(engine: Engine, work: () => T, options: ScopeOptions = {}): T {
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
  if (engine.depth === 0) engine.enlist?.();
  if (engine.depth > 0 && !engine.guard.blocked) {
    throw new VipbufError(
      'INVALID_STATE',
      'Asynchronous work cannot start inside a command or an undo group. Start it before or after.',
    );
  }
  let scope: Scope | undefined = new Scope(engine, options);
  engine.guard.setBlocked(SUSPENDED);
  const resume = (): Scope => {
    if (!scope)
      throw new VipbufError(
        'INVALID_STATE',
        'This transaction has ended. Open a new one to make more edits.',
      );
    engine.guard.setBlocked(undefined);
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
        engine.guard.setBlocked(SUSPENDED);
      }
    },
    commit: (): void => end().commit(),
    rollBack: (): void => end().rollBack(),
  };
}
