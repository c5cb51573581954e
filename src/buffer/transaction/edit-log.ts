import type { Document } from '../change/document.js';
import { inverseOf } from '../change/edit.js';
import type { Edit, PlannedEdit } from '../change/edit.js';

interface Undoer {
  /** How many edits came before it. */
  readonly after: number;
  readonly run: () => void;
  /** It takes back a move in history, which also happens when a transaction becomes one step. */
  readonly provisional: boolean;
}

/** What the open transaction has done, in a form that can be taken back. */
export class EditLog {
  edits: Edit[] = [];
  undoers: Undoer[] = [];
  /** The index of the first edit that is outside history, then of the next that is not, and so on. */
  switches: number[] = [];

  constructor(private readonly document: Document) {}

  apply({ from, to, insert, survivors, restore }: PlannedEdit): Edit {
    const edit = this.document.apply(from, to, insert, survivors, restore);
    this.edits.push(edit);
    return edit;
  }

  /** Notes that the edits from now on are outside history, or are no longer. */
  switchOwner(): void {
    this.switches.push(this.edits.length);
  }

  /** Whether the edits made so far include one that is outside history. */
  get hasOutsideEdits(): boolean {
    const { switches, edits } = this;
    return switches.some((start, at) => at % 2 === 0 && start < (switches[at + 1] ?? edits.length));
  }

  onRollback(run: () => void, provisional: boolean = false): void {
    this.undoers.push({ after: this.edits.length, run, provisional });
  }

  rollBack(editCount: number, undoerCount: number): void {
    while (this.undoers.length > undoerCount) {
      const undoer = this.undoers.pop() as Undoer;
      this.revertEdits(undoer.after);
      undoer.run();
    }
    this.revertEdits(editCount);
  }

  private revertEdits(editCount: number): void {
    while (this.edits.length > editCount) {
      const { from, to, insert, survivors, restore } = inverseOf(this.edits.pop() as Edit);
      this.document.apply(from, to, insert, survivors, restore);
    }
  }
}
