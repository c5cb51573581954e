// A replay has another history than the live run had. It lacks the steps of listeners and other
// authors, and `undoLimit` drops none of its steps before it ends. So a recorded `Undo` or `Redo`
// is stored with the number of steps that it went over and that the replay has too.
import type { Entry } from './recorded-steps.js';

/** A state in the undo tree. */
interface Place {
  readonly id: number;
  readonly parent: Place | undefined;
}

/** What a command did to the text and to the history. */
interface Effect {
  readonly edited: boolean;
  readonly before: Place;
  readonly after: Place;
}

export class RecordedHistory {
  /** The revisions that recorded commands made or added to. */
  private readonly own = new Set<number>();
  /** Revisions up to this one are older than the recording. */
  private lastOlder: number | undefined;

  /** An outermost entry as it is to be kept, with its revision; nothing if a replay must not do it. */
  place(entry: Entry, { edited, before, after }: Effect): Entry | undefined {
    const placed = edited || before !== after ? { ...entry, revision: after.id } : entry;
    if (!('step' in placed) || !['Undo', 'Redo'].includes(placed.step.command)) {
      if (edited) {
        this.lastOlder ??= before === after ? after.id : after.id - 1;
        this.own.add(after.id);
      }
      return placed;
    }
    // Until the recording edits, it moves through a history that only the buffer of the replay can give.
    if (this.lastOlder === undefined) return placed;
    const { command, args = [] } = placed.step;
    const count = command === 'Undo' ? this.sharedSteps(before, after) : this.sharedSteps(after, before);
    if (count === 0) return undefined;
    return count === (args[0] ?? 1) ? placed : { ...placed, step: { ...placed.step, args: [count] } };
  }

  private sharedSteps(later: Place, earlier: Place): number {
    let count = 0;
    for (let step: Place | undefined = later; step && step !== earlier; step = step.parent) {
      if (this.own.has(step.id) || step.id <= (this.lastOlder as number)) count++;
    }
    return count;
  }
}
