import { boundariesOf, positionOfPoint } from '../api/coordinates.js';
import { changeOf, CommittedChanges } from '../change/change-event.js';
import type { ChangeEvent } from '../change/change-event.js';
import type { SavedCursor } from '../selection/cursor.js';
import { Document } from '../change/document.js';
import type { Edit, PlannedEdit } from '../change/edit.js';
import { EditLog } from './edit-log.js';
import { VipbufError } from '../errors.js';
import type { ErrorCode } from '../errors.js';
import { callHook } from '../hooks.js';
import type { CommandEvent, SelectionEvent } from '../hooks.js';
import { MAX_NESTING } from '../limits.js';
import { Notifier } from './notifier.js';
import type { Content } from '../rope/node.js';
import type { Rope } from '../rope/rope.js';
import type { Spill } from '../rope/source.js';
import { Timeline } from '../history/timeline.js';

/** Limits on the work done inside a transaction. */
export interface Budget {
  /** When the work must end, on the clock of `performance.now()`. For work that cannot call `spend`. */
  readonly deadline: number;
  /** Called often, with the units of text newly held, often 0. Throws to stop the work. */
  spend(units: number): void;
  /** Whether the running macro may call this name. A command that runs others by name must ask. */
  allows?(name: string): boolean;
}

export interface Refusal {
  readonly code: ErrorCode;
  readonly message: string;
}

/** What a command goes back to if it fails. One is kept for each depth, so a command allocates none. */
class Savepoint {
  edits: number = 0;
  undoers: number = 0;
  waiting: number = 0;
  cursor: SavedCursor = 0;
  states: readonly unknown[] = [];
}

const VETTING: Refusal = {
  code: 'INVALID_STATE',
  message: 'A change is under way, so the buffer cannot be changed from here. Use afterChange.',
};

const isVeto = (answer: unknown): boolean => answer === false;

/** Runs commands as nested transactions over one document, and tells history and listeners of each. */
export class Engine {
  readonly document: Document;
  readonly log: EditLog;
  readonly timeline: Timeline;
  readonly notifier: Notifier = new Notifier();
  /** The plugins' states. Replaced, never changed in place, so a savepoint needs only the pointer. */
  states: readonly unknown[] = [];
  /** NaN before the first edit: a field that is always a number is written without allocating. */
  lastEditTime: number = NaN;

  /** Open transactions. */
  depth: number = 0;
  /** Commands and plugins' queries under way. Unlike `depth`, it does not count undo groups. */
  calls: number = 0;
  /** The depth of the innermost macro, whose commands are steps to an undo inside it; 0 if none. */
  macroDepth: number = 0;
  /** The undo groups that were open when that macro began, which it may not close. */
  groupFloor: number = 0;
  /** Whether the open transaction ran a macro, which is a step even if it only undid. */
  ranMacro: boolean = false;
  /** Whether it ran `Reset`. */
  wasReset: boolean = false;
  /** The arguments to announce the outermost command with, if it has asked for others than it got. */
  recordedArgs: readonly unknown[] | undefined = undefined;
  budget: Budget | undefined = undefined;
  /** Why the text may not change. The last one is reported. */
  refusals: readonly Refusal[] = [];
  /** Why no command at all may start. */
  blocked: Refusal | undefined = undefined;

  /** What waits for the transaction to succeed: commands to tell of, and plugins' callbacks. */
  private waiting: (CommandEvent | (() => void))[] = [];
  private readonly savepoints: Savepoint[] = [];
  private selectionBefore: string | undefined = undefined;

  constructor(
    rope: Rope,
    readonly spill: Spill | undefined,
    undoLimit: number,
    mergeTypingMs: number,
  ) {
    this.document = new Document(rope);
    this.log = new EditLog(this.document);
    this.timeline = new Timeline(this.log, this.document.cursor, undoLimit, mergeTypingMs);
  }

  begin(): void {
    if (this.blocked) throw new VipbufError(this.blocked.code, this.blocked.message);
    const { depth, timeline } = this;
    const cursor = this.document.cursor.save();
    if (depth === 0) {
      if (this.notifier.generation > 0) this.notifier.admit();
      const watched = this.notifier.hooks.selectionChange.isUsed();
      this.selectionBefore = watched ? JSON.stringify(this.selectionEvent()) : undefined;
      timeline.stepCursor = cursor;
    } else {
      if (depth >= MAX_NESTING) throw tooDeep();
      this.budget?.spend(0);
    }
    const savepoint = (this.savepoints[depth] ??= new Savepoint());
    savepoint.edits = this.log.edits.length;
    savepoint.undoers = this.log.undoers.length;
    savepoint.waiting = this.waiting.length;
    savepoint.cursor = cursor;
    savepoint.states = this.states;
    this.depth++;
  }

  commit(mayBeTyping: boolean): void {
    if (--this.depth === 0) this.finish(mayBeTyping);
    else if (this.depth === this.macroDepth && this.timeline.groupDepth === this.groupFloor) {
      this.timeline.seal();
    }
  }

  rollBack(): void {
    const savepoint = this.savepoints[--this.depth];
    if (this.depth === 0) this.ranMacro = false;
    this.waiting.length = savepoint.waiting;
    if (this.calls === 0) this.recordedArgs = undefined;
    this.states = savepoint.states;
    this.log.rollBack(savepoint.edits, savepoint.undoers);
    this.document.cursor.restore(savepoint.cursor);
    if (this.depth === 0) this.document.markers.sweep();
  }

  /** Outside a transaction nothing can be rolled back, so there is nothing to note. */
  onRollback(undo: () => void): void {
    if (this.depth > 0 && !this.blocked) this.log.onRollback(undo);
  }

  onCommit(run: () => void): void {
    if (this.depth > 0 && !this.blocked) this.waiting.push(run);
    else run();
  }

  /** Notes a command for the `command` hook, if it is an outermost one. */
  announce(name: string, args: readonly unknown[], result: unknown): void {
    if (this.calls > 0) return;
    if (this.notifier.hooks.command.isUsed())
      this.waiting.push({ name, args: this.recordedArgs ?? args, result });
    this.recordedArgs = undefined;
  }

  /** Makes one change, unless it would change nothing. The range is trusted. */
  edit(from: number, to: number, insert: Content, survivors?: PlannedEdit['survivors']): void {
    const { document } = this;
    const same = insert.length === to - from && (from === to || insert === this.shortText(from, to));
    if (same) return;
    if (this.refusals.length > 0 || this.budget || this.notifier.hooks.beforeChange.isUsed()) {
      this.budget?.spend(insert.length);
      this.vet([{ from, to, insert, survivors }], 'edit');
    }
    this.log.edits.push(document.apply(from, to, insert, survivors));
  }

  /** Makes several changes, which are vetted as one. */
  editAll(plan: readonly PlannedEdit[], origin: ChangeEvent['origin'] = 'edit'): void {
    if (plan.length > 0) this.vet(plan, origin);
    for (const planned of plan) {
      this.budget?.spend(0);
      this.log.apply(planned);
    }
  }

  /** Throws unless these changes may be made. */
  vet(plan: readonly PlannedEdit[], origin: ChangeEvent['origin']): void {
    if (this.refusals.length > 0) {
      const { code, message } = this.refusals[this.refusals.length - 1];
      throw new VipbufError(code, message);
    }
    const { hooks } = this.notifier;
    if (plan.length === 0 || !hooks.beforeChange.isUsed()) return;
    const { shape } = this.document.rope;
    const changes = plan.map(({ from, to, insert }) => changeOf(from, to, insert, shape));
    this.blocked = VETTING;
    let answer: unknown;
    try {
      answer = callHook(hooks, hooks.beforeChange, [{ changes, origin }], isVeto);
    } finally {
      this.blocked = undefined;
    }
    if (isVeto(answer)) {
      throw new VipbufError(
        'VETOED',
        `A beforeChange listener refused the change at offset ${plan[0].from}.`,
      );
    }
  }

  /** Refuses edits until the returned function is called. */
  refuse(refusal: Refusal): () => void {
    this.refusals = [...this.refusals, refusal];
    return () => {
      this.refusals = this.refusals.filter((each) => each !== refusal);
    };
  }

  private shortText(from: number, to: number): string | undefined {
    const { rope } = this.document;
    return to - from <= rope.shape.leaf ? rope.read(from, to) : undefined;
  }

  private finish(mayBeTyping: boolean): void {
    const { log, timeline, notifier } = this;
    const count = log.edits.length;
    const touchedHistory = log.undoers.length > 0;
    const isStep = this.ranMacro || count > timeline.travelled;
    const origin = isStep ? 'edit' : timeline.lastTravel;
    const endedSaved = touchedHistory && isStep && timeline.flatten();
    let event: CommittedChanges | undefined;
    if (count > 0) {
      const edits = count === 1 ? (log.edits.pop() as Edit) : log.edits.splice(0);
      if (notifier.wantsChanges) event = new CommittedChanges(this.document, edits, origin);
      const now = (this.lastEditTime = Date.now());
      if (isStep) timeline.record(edits, this.savepoints[0].cursor, now, mayBeTyping);
      if (endedSaved) timeline.savedId = timeline.history.current.id;
    }
    if (touchedHistory) {
      log.undoers = [];
      timeline.settle();
      this.document.markers.sweep();
    }
    this.ranMacro = false;
    if (event || touchedHistory || this.selectionBefore || this.waiting.length > 0) this.notify(event);
  }

  private notify(event: CommittedChanges | undefined): void {
    const { notifier } = this;
    const { hooks } = notifier;
    if (event) {
      this.blocked = VETTING;
      try {
        notifier.observe(event);
      } finally {
        this.blocked = undefined;
      }
    }
    const heard = hooks.afterChange.isUsed() ? event : undefined;
    const inListener = notifier.generation > 0;
    if (heard && inListener) notifier.postChanges(heard);
    if (this.wasReset) notifier.post(hooks.reset, []);
    this.wasReset = false;
    if (this.selectionBefore) {
      const selection = this.selectionEvent();
      if (JSON.stringify(selection) !== this.selectionBefore)
        notifier.post(hooks.selectionChange, [selection]);
    }
    if (this.waiting.length > 0) {
      for (const each of new Set(this.waiting.splice(0))) {
        if (typeof each === 'function') notifier.postCall(each);
        else notifier.post(hooks.command, [each]);
      }
    }
    if (heard && !inListener) notifier.deliverChanges(heard);
    notifier.deliver();
  }

  private selectionEvent(): SelectionEvent {
    const { rope, cursor } = this.document;
    return { position: positionOfPoint(rope, cursor), selection: boundariesOf(rope, cursor) };
  }
}

export function tooDeep(): VipbufError {
  return new VipbufError(
    'TOO_LARGE',
    `Commands or undo groups are nested ${MAX_NESTING} deep. Look for one that calls itself or is never ended.`,
  );
}
