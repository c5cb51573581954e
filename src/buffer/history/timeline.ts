import type { Document } from '../change/document.js';
import { inverseOf, repeatOf } from '../change/edit.js';
import type { Edit, PlannedEdit } from '../change/edit.js';
import { sameCursor } from '../selection/cursor.js';
import type { Cursor, SavedCursor } from '../selection/cursor.js';
import type { EditLog } from '../transaction/edit-log.js';
import { History } from './history.js';
import { isMerged, refine } from './refine.js';
import { editsOf, prefer, unlink } from './revision.js';
import type { Revision } from './revision.js';
import { kindAtCursor, kindByOffset, TypedText, TYPING_PAUSE_MS } from './typing-run.js';
import type { Joining, RunKind } from './typing-run.js';

/** The `savedId` of a text that matches no saved state. */
export const NEVER_SAVED = -1;

/**
 * Decides which edits make an undo step, and moves through the history.
 *
 * Inside a transaction history works as usual, so that a macro can undo its own commands, but each
 * move is provisional: if the transaction also edits, the moves are taken back at its end and all
 * its edits, those made by undoing included, become one step.
 */
export class Timeline {
  history: History;
  savedId: number = 0;
  /** How many outside edits there have been. */
  outsideEdits: number = 0;
  /** Open `BeginUndoGroup` calls. */
  groupDepth: number = 0;
  /** How many of the log's edits history already holds. */
  sealed: number = 0;
  /** The cursor before the rest of them. */
  stepCursor: SavedCursor = 0;
  /** How many of the log's edits came from moving through history, and the kind of the last move. */
  travelled: number = 0;
  lastTravel: 'undo' | 'redo' | 'reset' = 'undo';
  /** Why the next edits may join the current step, if they may. */
  private open: 'group' | RunKind | undefined = undefined;
  /** What takes back the last `seal`. */
  private sealUndoer: object | undefined = undefined;
  private readonly typed: TypedText = new TypedText();
  private readonly cursor: Cursor;
  /** Revisions up to this one stood for another text before the last outside edit. */
  private lastChangedId: number = -1;
  /** The revision that a plugin last sealed and the one that the host last asked for, and whether they still stand for the same text. */
  private readonly handedOut = { sealed: { id: -1, holds: false }, asked: { id: -1, holds: false } };

  constructor(
    private readonly log: EditLog,
    private readonly document: Document,
    limit: number,
    private readonly mergeTypingMs: number,
  ) {
    this.history = new History(limit, 0);
    this.cursor = document.cursor;
  }

  get hasPendingEdits(): boolean {
    return this.sealed < this.log.edits.length;
  }

  /** Makes a step of the edits of a transaction that has ended. */
  record(edits: Edit | Edit[], before: SavedCursor, now: number, joining: Joining): void {
    let kind: RunKind | undefined;
    if (joining === 'byOffset') kind = kindByOffset(edits);
    else if (joining === 'atCursor' && this.mergeTypingMs > 0) kind = kindAtCursor(edits, this.cursor.offset);
    const inRun = kind !== undefined && this.continuesRun(edits, kind, joining, before, now);
    const joined = this.addStep(edits, before, this.cursor.save(), now, inRun || this.open === 'group');
    if (kind) this.typed.note(edits, joined);
    if (this.groupDepth > 0) this.open = 'group';
    else if (!inRun) this.open = kind;
  }

  /** The same for one edit of a command. Most buffers have no run or group for it to join. */
  recordKey(edit: Edit, before: SavedCursor, now: number): void {
    if (this.mergeTypingMs > 0 || this.open !== undefined || this.groupDepth > 0) {
      return this.record(edit, before, now, 'atCursor');
    }
    const { history } = this;
    history.add(edit, before, this.cursor.save(), now);
    history.watcher?.add(history.current);
    if (history.depth > history.limit) history.trim();
  }

  /**
   * The same for a transaction with outside edits. `switches` has the index of the first outside edit,
   * then of the next edit that is not, and so on. The edits that are not make one step.
   */
  recordWithOutside(
    edits: readonly Edit[],
    switches: readonly number[],
    before: SavedCursor,
    now: number,
  ): void {
    let joins = this.open === 'group';
    for (let at = 0, start = 0; start < edits.length; at++) {
      const end = switches[at] ?? edits.length;
      if (at % 2 === 1) for (let index = start; index < end; index++) this.addOutside(edits[index]);
      else if (start < end) {
        const last = edits[end - 1];
        const after = end === edits.length ? this.cursor.save() : last.from + last.inserted.length;
        this.addStep(edits.slice(start, end), start === 0 ? before : edits[start].from, after, now, joins);
        this.open = this.groupDepth > 0 ? 'group' : undefined;
        joins = true;
      }
      start = end;
    }
  }

  /** The current revision, for a caller that may later say that it saved this text. */
  handOut(to: 'sealed' | 'asked'): number {
    const slot = this.handedOut[to];
    slot.holds = true;
    return (slot.id = this.history.current.id);
  }

  /** Whether a revision still stands for the text that it stood for when its number was handed out. */
  standsForSameText(id: number): boolean {
    const { sealed, asked } = this.handedOut;
    if (id > this.lastChangedId) return true;
    if (sealed.id !== id) return asked.id === id && asked.holds;
    sealed.id = -1;
    return sealed.holds;
  }

  /** Takes back the provisional moves. Returns whether they had ended on the saved state. */
  flatten(): boolean {
    const { current } = this.history;
    const endedSaved = current.id === this.savedId && !this.hasPendingEdits && !!current.parent;
    const { undoers } = this.log;
    for (let at = undoers.length - 1; at >= 0; at--) if (undoers[at].provisional) undoers[at].run();
    if (this.savedId > this.history.lastId) this.savedId = NEVER_SAVED;
    return endedSaved;
  }

  /** Takes back the provisional moves of a macro, which so is one step to an undo in the macro around it. */
  unsealSince(firstUndoer: number, stepCursor: SavedCursor): void {
    const { undoers } = this.log;
    const own = undoers.splice(firstUndoer);
    for (const undoer of own.toReversed()) if (undoer.provisional) undoer.run();
    for (const undoer of own) if (!undoer.provisional) undoers.push(undoer);
    this.stepCursor = stepCursor;
  }

  /** Called when a transaction that touched history or groups has ended. */
  settle(): void {
    this.sealUndoer = undefined;
    if (this.open === 'group' && this.groupDepth === 0) this.open = undefined;
    this.sealed = this.travelled = 0;
    this.history.trim();
  }

  /** Makes a provisional step of the pending edits, if there are any. */
  seal(firstUndoer: number = Infinity): void {
    if (this.hasPendingEdits) {
      const { history } = this;
      const { undoers, edits } = this.log;
      const step = edits.length === this.sealed + 1 ? edits[this.sealed] : edits.slice(this.sealed);
      // Taking back a step takes those made after it too. So a macro's run of commands needs one undoer,
      // if that belongs to the open transaction, whose undoers start at `firstUndoer`.
      if (undoers.length <= firstUndoer || undoers[undoers.length - 1] !== this.sealUndoer)
        this.addUndoably(step);
      else history.add(step, this.stepCursor, this.cursor.save(), Date.now());
      this.sealed = edits.length;
      this.open = undefined;
    }
    this.stepCursor = this.cursor.save();
  }

  /** Keeps later edits out of the current step. */
  closeStep(inTransaction: boolean): void {
    if (inTransaction) this.seal();
    this.open = undefined;
    this.handOut('sealed');
  }

  /** The same, for a caller that hands out no revision. */
  endStep(): void {
    this.open = undefined;
  }

  setGroupDepth(depth: number): void {
    const { groupDepth, open } = this;
    this.log.onRollback(() => Object.assign(this, { groupDepth, open }));
    if (groupDepth === 0) this.open = undefined;
    this.groupDepth = depth;
  }

  setSavedId(id: number, provisional: boolean = false): void {
    const { savedId } = this;
    this.log.onRollback(() => (this.savedId = savedId), provisional);
    this.savedId = id;
  }

  /** Undoes the current step, or redoes one of its children. `vet` may refuse by throwing. */
  travel(step: Revision, kind: 'undo' | 'redo', vet: (plan: PlannedEdit[]) => void): void {
    const back = kind === 'undo';
    this.history.prepare(back ? (step.parent as Revision) : step);
    this.history.watcher?.beforeTravel(step, back);
    const edits = back ? editsOf(step).toReversed() : editsOf(step);
    vet(edits.map(back ? inverseOf : repeatOf));
    const preferred = step.parent?.child as Revision;
    this.remember(() => prefer(preferred));
    // The step's own cursors are restored below, so the present ones need not follow its edits.
    this.cursor.others = undefined;
    const made: Edit[] = [];
    for (const edit of edits) {
      const parts = this.coversAnchor(edit, back) ? refine(edit) : [edit];
      for (const part of back ? parts.reverse() : parts) made.push(this.make(part, back));
    }
    if (made.length > edits.length) step.edits = back ? made.reverse() : made;
    prefer(step);
    this.history.current = back ? (step.parent as Revision) : step;
    this.history.depth += back ? -1 : 1;
    this.cursor.restore(back ? step.before : step.after);
    this.arrive(kind);
  }

  /** Starts an empty history. The pending edits, which emptied the text, are in no step. */
  restart(): void {
    this.remember();
    this.history = new History(this.history.limit, this.history.lastId + 1);
    this.setSavedId(this.history.lastId, true);
    this.arrive('reset');
  }

  private arrive(kind: Timeline['lastTravel']): void {
    this.travelled += this.log.edits.length - this.sealed;
    this.sealed = this.log.edits.length;
    this.stepCursor = this.cursor.save();
    this.lastTravel = kind;
    this.open = undefined;
  }

  /** Adds a provisional step, and notes how to take it back. */
  private addUndoably(step: Edit | Edit[]): void {
    this.remember(() => unlink(added));
    this.sealUndoer = this.log.undoers.at(-1);
    this.history.add(step, this.stepCursor, this.cursor.save(), Date.now());
    const added = this.history.current;
  }

  private remember(relink?: () => void): void {
    const { history, sealed, stepCursor, travelled, open } = this;
    const { current, depth, lastId } = history;
    this.log.onRollback(() => {
      relink?.();
      Object.assign(history, { current, depth, lastId });
      Object.assign(this, { history, sealed, stepCursor, travelled, open });
    }, true);
  }

  /** Returns whether the edits joined the current step. */
  private addStep(
    edits: Edit | Edit[],
    before: SavedCursor,
    after: SavedCursor,
    now: number,
    joins: boolean,
  ): boolean {
    const { history } = this;
    if (joins && history.current.id !== this.savedId && history.current.parent) {
      history.extend(Array.isArray(edits) ? edits : [edits], after, now);
      return true;
    }
    history.add(edits, before, after, now);
    history.watcher?.add(history.current);
    history.trim();
    return false;
  }

  private addOutside(edit: Edit): void {
    this.history.addOutside(edit);
    this.outsideEdits++;
    this.typed.follow(edit);
    this.savedId = NEVER_SAVED;
    this.lastChangedId = this.history.lastId;
    this.handedOut.sealed.holds = this.handedOut.asked.holds = false;
  }

  /** Undoes or redoes one edit, and notes what that displaced for the way back. */
  private make(edit: Edit, back: boolean): Edit {
    const { anchors, survivors } = this.log.apply(back ? inverseOf(edit) : repeatOf(edit));
    edit.survivors = survivors;
    if (anchors || edit.anchors) {
      edit.anchors ??= { onUndo: undefined, onRedo: undefined };
      edit.anchors[back ? 'onRedo' : 'onUndo'] = anchors?.onUndo;
    }
    return edit;
  }

  /** Whether something was tied to the text inside a merged edit after that edit was made. */
  private coversAnchor(edit: Edit, back: boolean): boolean {
    if (!isMerged(edit)) return false;
    const { length } = back ? edit.inserted : edit.removed;
    return length > 1 && this.document.nextAnchor(edit.from + 1) < edit.from + length;
  }

  private continuesRun(
    edits: Edit | Edit[],
    kind: RunKind,
    joining: Joining,
    before: SavedCursor,
    now: number,
  ): boolean {
    const { history, open, typed } = this;
    const isSoon = now - history.began - history.current.time <= (this.mergeTypingMs || TYPING_PAUSE_MS);
    if (joining === 'atCursor') return open === kind && isSoon && sameCursor(before, history.lastCursor);
    // An input method may wait for long, and may take back part of what it wrote.
    if (open === 'typing' && typed.isRevisedBy(edits)) return true;
    return open === kind && isSoon && typed.isContinuedBy(edits);
  }
}
