import type { Cursor, SavedCursor } from '../selection/cursor.js';
import { inverseOf, repeatOf } from '../change/edit.js';
import type { Edit, PlannedEdit } from '../change/edit.js';
import type { EditLog } from '../transaction/edit-log.js';
import { editsOf, History, prefer, unlink } from './history.js';
import type { Revision } from './history.js';

/** The `savedId` of a text that matches no saved state. */
export const NEVER_SAVED = -1;

/** One key may give this many units, as an emoji or an input method does. More is a paste. */
const LONGEST_KEYSTROKE = 16;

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
  private open: 'group' | 'typing' | 'erasing' | undefined = undefined;

  constructor(
    private readonly log: EditLog,
    private readonly cursor: Cursor,
    limit: number,
    private readonly mergeTypingMs: number,
  ) {
    this.history = new History(limit, 0);
  }

  get hasPendingEdits(): boolean {
    return this.sealed < this.log.edits.length;
  }

  /** Makes a step of the edits of a transaction that has ended. */
  record(edits: Edit | Edit[], before: SavedCursor, now: number, mayBeTyping: boolean): void {
    const { history, open } = this;
    const after = this.cursor.save();
    const typing = mayBeTyping && this.mergeTypingMs > 0 ? this.typingKind(edits) : undefined;
    const joins = open === 'group' || (typing && open === typing && this.continuesRun(before, now));
    if (joins && history.current.id !== this.savedId && history.depth > 0) {
      history.extend(Array.isArray(edits) ? edits : [edits], after, now);
    } else {
      history.add(edits, before, after, now);
      history.trim();
    }
    this.open = this.groupDepth > 0 ? 'group' : typing;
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
    if (this.open === 'group' && this.groupDepth === 0) this.open = undefined;
    this.sealed = this.travelled = 0;
    this.history.trim();
  }

  /** Makes a provisional step of the pending edits, if there are any. */
  seal(): void {
    if (this.hasPendingEdits) {
      const { history } = this;
      this.remember(() => unlink(added));
      history.add(this.log.edits.slice(this.sealed), this.stepCursor, this.cursor.save(), Date.now());
      const added = history.current;
      this.sealed = this.log.edits.length;
      this.open = undefined;
    }
    this.stepCursor = this.cursor.save();
  }

  /** Keeps later edits out of the current step. */
  closeStep(inTransaction: boolean): void {
    if (inTransaction) this.seal();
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
    const edits = back ? editsOf(step).toReversed() : editsOf(step);
    const plan = edits.map(back ? inverseOf : repeatOf);
    vet(plan);
    const preferred = step.parent?.child as Revision;
    this.remember(() => prefer(preferred));
    edits.forEach((edit, at) => {
      const displaced = this.log.apply(plan[at]).anchors?.onUndo;
      if (!displaced && !edit.anchors) return;
      edit.anchors ??= { onUndo: undefined, onRedo: undefined };
      edit.anchors[back ? 'onRedo' : 'onUndo'] = displaced;
    });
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

  private remember(relink?: () => void): void {
    const { history, sealed, stepCursor, travelled, open } = this;
    const { current, depth, lastId } = history;
    this.log.onRollback(() => {
      relink?.();
      Object.assign(history, { current, depth, lastId });
      Object.assign(this, { history, sealed, stepCursor, travelled, open });
    }, true);
  }

  private typingKind(edit: Edit | Edit[]): 'typing' | 'erasing' | undefined {
    if (Array.isArray(edit)) return undefined;
    const { from, removed, inserted } = edit;
    const text = inserted.length > 0 ? inserted : removed;
    const isKey = typeof text === 'string' && text.length <= LONGEST_KEYSTROKE && !text.includes('\n');
    if (!isKey || from + inserted.length !== this.cursor.offset) return undefined;
    return inserted.length > 0 ? 'typing' : 'erasing';
  }

  private continuesRun(before: SavedCursor, now: number): boolean {
    const { current, began } = this.history;
    return before === current.after && now - began - current.time <= this.mergeTypingMs;
  }
}
