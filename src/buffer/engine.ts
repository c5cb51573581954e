import { boundariesOf, positionOfPoint } from './api/coordinates.js';
import { CommittedChanges, PlannedChanges } from './change/change-event.js';
import type { ChangeEvent } from './change/change-event.js';
import { Document } from './change/document.js';
import type { Edit, PlannedEdit } from './change/edit.js';
import { VipbufError } from './errors.js';
import { Timeline } from './history/timeline.js';
import type { SelectionEvent } from './hooks.js';
import type { Content } from './rope/node.js';
import type { Rope } from './rope/rope.js';
import type { Spill } from './rope/source.js';
import type { SavedCursor } from './selection/cursor.js';
import type { HistoryPlace } from './transaction/command-source.js';
import { EditLog } from './transaction/edit-log.js';
import { Frames } from './transaction/frames.js';
import { CHANGE_UNDER_WAY, Guard } from './transaction/guard.js';
import { Notifier } from './transaction/notifier.js';
import type { Budget } from './transaction/rules.js';

/** Runs commands as nested transactions over one document, and tells history and listeners of each. */
export class Engine {
  readonly document: Document;
  readonly log: EditLog;
  readonly frames: Frames;
  readonly timeline: Timeline;
  readonly notifier: Notifier = new Notifier();
  readonly guard: Guard = new Guard(this.notifier.hooks, () => this.tellIdlers());

  /** What plugins gave to `beforeCommit`. Replaced, never changed in place. */
  amenders: readonly ((outside: boolean) => void)[] = [];

  /** Called before an outermost transaction begins. A workspace may then open its own around it. */
  enlist: (() => void) | undefined = undefined;

  private amending: boolean = false;
  /** NaN before the first edit: a field that is always a number is written without allocating. */
  private lastEdit: number = NaN;
  private wasReset: boolean = false;
  /** The tag under which the first so many edits of the open transaction were made. */
  private tagged: { readonly tag: unknown; readonly edits: number } | undefined = undefined;
  private selectionBefore: string | undefined = undefined;
  /** Where in the history the open transaction began, if the `command` hook has listeners. */
  private placeBefore: HistoryPlace | undefined = undefined;

  constructor(
    rope: Rope,
    readonly spill: Spill | undefined,
    undoLimit: number,
    mergeTypingMs: number,
  ) {
    this.document = new Document(rope);
    rope.pace = (bytes): void => {
      if (this.guard.blocked) return;
      this.budget?.spend(0);
      if (bytes) this.budget?.reserve?.(bytes);
    };
    this.log = new EditLog(this.document);
    this.frames = new Frames(this.document, this.log);
    this.timeline = new Timeline(this.log, this.document, undoLimit, mergeTypingMs);
  }

  /** How many transactions are open. */
  get depth(): number {
    return this.frames.depth;
  }

  get budget(): Budget | undefined {
    return this.frames.rules.budget;
  }

  get lastEditTime(): number | undefined {
    return this.lastEdit || undefined;
  }

  /**
   * Whether a command that makes one edit may run without a transaction of its own. That is so if nothing
   * is called while it runs, and nothing has to be told that it ran, apart from its change.
   */
  maySkipFrame(): boolean {
    const { frames, guard, notifier } = this;
    if (guard.blocked || frames.rules.budget || this.amenders.length > 0) return false;
    const { beforeChange, selectionChange, command } = notifier.hooks;
    if (beforeChange.isUsed()) return false;
    if (frames.depth > 0) return frames.calls > 0 && frames.depth !== frames.rules.macroDepth;
    if (this.enlist || this.document.cursor.watcher || notifier.generation > 0 || notifier.held) return false;
    return !selectionChange.isUsed() && !command.isUsed();
  }

  /** Ends an outermost command that ran without a transaction. `before` has the selections that it began with. */
  finishUnframed(before: SavedCursor): void {
    const { notifier } = this;
    this.selectionBefore = undefined;
    if (notifier.idlers.length > 0 || notifier.wantsChanges) this.finish(true, before);
    else this.recordKey(before);
  }

  begin(): void {
    const { blocked } = this.guard;
    if (blocked) throw new VipbufError(blocked.code, blocked.message);
    if (this.enlist && this.frames.depth === 0) this.enlist();
    const cursor = this.document.cursor.save();
    if (this.frames.depth === 0) {
      if (this.notifier.generation > 0 || this.notifier.held) this.notifier.admit();
      const watched = this.notifier.hooks.selectionChange.isUsed();
      this.selectionBefore = watched ? JSON.stringify(this.selectionEvent()) : undefined;
      this.timeline.stepCursor = cursor;
      if (this.notifier.hooks.command.isUsed()) this.placeBefore = this.timeline.history.current;
    } else {
      this.frames.rules.budget?.spend(0);
    }
    this.frames.push(cursor);
  }

  /** Lets plugins add to the open transaction, if it is the outermost or a step of a macro. */
  amend(): void {
    const { frames } = this;
    if (this.amending || (frames.depth !== 1 && frames.depth !== frames.rules.macroDepth + 1)) return;
    this.amending = true;
    frames.enterCall();
    try {
      for (const amender of this.amenders) amender(frames.rules.outside);
    } finally {
      frames.leaveCall();
      this.amending = false;
    }
  }

  /** Closes the innermost transaction. If that is the outermost, its edits may join a run of typing. */
  commit(mayBeTyping: boolean | 'byOffset'): void {
    const { frames, timeline } = this;
    frames.pop();
    const { watcher } = this.document.cursor;
    if (watcher && frames.depth === 0) frames.wait(watcher);
    if (frames.depth === 0) this.finishQuickly(mayBeTyping);
    else if (frames.depth === frames.rules.macroDepth && timeline.groupDepth === frames.rules.groupFloor) {
      timeline.seal(frames.firstUndoer);
    }
  }

  rollBack(): void {
    this.frames.rollBack();
    if (this.frames.depth > 0) return;
    this.document.markers.sweep();
    this.tellIdlers();
  }

  /** Outside a transaction nothing can be rolled back, so there is nothing to note. */
  onRollback(undo: () => void): void {
    if (this.frames.depth > 0 && !this.guard.blocked) this.log.onRollback(undo);
  }

  onCommit(run: () => void): void {
    if (this.frames.depth > 0 && !this.guard.blocked) this.frames.wait(run);
    else run();
  }

  /** Notes a command for the `command` hook, if it is an outermost one. */
  announce(name: string, args: readonly unknown[], result: unknown): void {
    if (this.frames.calls === 0)
      this.frames.announce(name, args, result, this.notifier.hooks.command.isUsed());
  }

  /** Notes that the edits from index `first` on were made under a tag. Events carry a tag that all edits share. */
  noteTag(tag: unknown, first: number): void {
    const { tagged } = this;
    if (first > 0 && (tagged?.edits !== first || tagged.tag !== tag)) return;
    if (this.frames.depth > 1) this.onRollback(() => (this.tagged = tagged));
    this.tagged = { tag, edits: this.log.edits.length };
  }

  /** Has the `reset` hook fire if the open transaction succeeds. */
  noteReset(): void {
    const { wasReset } = this;
    this.onRollback(() => (this.wasReset = wasReset));
    this.wasReset = true;
  }

  /** Makes one change, unless it would change nothing. The range is trusted. */
  edit(from: number, to: number, insert: Content, survivors?: PlannedEdit['survivors']): void {
    const { document } = this;
    const same = insert.length === to - from && (from === to || insert === this.shortText(from, to));
    if (same) return;
    if (this.frames.rules.budget || this.guard.isWatching) {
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
    const refusal = this.guard.refusal(this.frames.rules.ignoreReadOnly);
    if (refusal) throw new VipbufError(refusal.code, refusal.message);
    if (plan.length === 0 || !this.notifier.hooks.beforeChange.isUsed()) return;
    this.guard.ask(new PlannedChanges(plan, this.document.rope.shape, origin, this.frames.rules.tag));
  }

  private shortText(from: number, to: number): string | undefined {
    const { rope } = this.document;
    return to - from <= rope.shape.leaf ? rope.read(from, to) : undefined;
  }

  /** Ends a keystroke or a move that nobody listens to. It is kept small, so that V8 inlines it. */
  private finishQuickly(mayBeTyping: boolean | 'byOffset'): void {
    const { log, frames, notifier } = this;
    const isPlain =
      mayBeTyping === true &&
      log.edits.length <= 1 &&
      log.undoers.length === 0 &&
      log.switches.length === 0 &&
      this.tagged === undefined &&
      this.selectionBefore === undefined &&
      frames.isQuiet &&
      notifier.idlers.length === 0 &&
      !notifier.wantsChanges;
    if (isPlain) this.recordKey(frames.firstCursor);
    else this.finish(mayBeTyping, frames.firstCursor);
  }

  private recordKey(before: SavedCursor): void {
    const edit = this.log.edits.pop();
    if (edit !== undefined) this.timeline.recordKey(edit, before, (this.lastEdit = Date.now()));
  }

  private finish(mayBeTyping: boolean | 'byOffset', firstCursor: SavedCursor): void {
    const { log, timeline, notifier } = this;
    const count = log.edits.length;
    const tag = this.tagged?.edits === count ? this.tagged.tag : undefined;
    this.tagged = undefined;
    const touchedHistory = log.undoers.length > 0;
    const isStep = this.frames.takeRanMacro() || count > timeline.travelled;
    const origin = isStep ? 'edit' : timeline.lastTravel;
    const endedSaved = touchedHistory && isStep && timeline.flatten();
    let event: CommittedChanges | undefined;
    if (count > 0) {
      const edits = count === 1 ? (log.edits.pop() as Edit) : log.edits.splice(0);
      if (notifier.wantsChanges) event = new CommittedChanges(this.document, edits, origin, tag);
      const now = (this.lastEdit = Date.now());
      if (isStep && log.switches.length === 0)
        timeline.record(edits, firstCursor, now, mayBeTyping === true ? 'atCursor' : mayBeTyping || 'never');
      else if (isStep)
        timeline.recordWithOutside(Array.isArray(edits) ? edits : [edits], log.switches, firstCursor, now);
      if (endedSaved) timeline.savedId = timeline.history.current.id;
    }
    if (log.switches.length > 0) log.switches = [];
    if (touchedHistory) {
      log.undoers = [];
      timeline.settle();
      this.document.markers.sweep();
    }
    if (event || touchedHistory || this.selectionBefore || this.frames.hasWaiting) {
      this.notify(event, tag, count > 0);
    } else this.tellIdlers();
  }

  /** Inside a transaction this does nothing, since its end tells them. */
  tellIdlers(): void {
    if (this.notifier.idlers.length === 0 || this.frames.depth > 0) return;
    this.notifier.noteActivity();
    if (!this.guard.blocked) this.notifier.deliver();
  }

  private notify(event: CommittedChanges | undefined, tag: unknown, edited: boolean): void {
    const { notifier } = this;
    const { hooks } = notifier;
    notifier.noteActivity();
    if (event) {
      this.guard.setBlocked(CHANGE_UNDER_WAY);
      try {
        notifier.observe(event);
      } finally {
        this.guard.setBlocked(undefined);
      }
    }
    const heard = hooks.afterChange.isUsed() ? event : undefined;
    const inListener = notifier.generation > 0;
    const waits = inListener || notifier.held;
    if (heard && waits) notifier.postChanges(heard);
    if (this.wasReset) notifier.post(hooks.reset, []);
    this.wasReset = false;
    if (this.selectionBefore) {
      const selection = this.selectionEvent();
      if (JSON.stringify(selection) !== this.selectionBefore)
        notifier.post(hooks.selectionChange, [tag === undefined ? selection : { ...selection, tag }]);
    }
    if (this.frames.hasWaiting) {
      const after = this.timeline.history.current;
      const source = { byListener: inListener, edited, before: this.placeBefore ?? after, after };
      this.placeBefore = undefined;
      for (const each of this.frames.takeWaiting()) {
        if (typeof each === 'function') notifier.postCall(each);
        else notifier.post(hooks.command, [each], source);
      }
    }
    if (heard && !waits) notifier.deliverChanges(heard);
    notifier.deliver();
  }

  private selectionEvent(): SelectionEvent {
    const { rope, cursor } = this.document;
    return { position: positionOfPoint(rope, cursor), selection: boundariesOf(rope, cursor) };
  }
}
