import { Snapshot } from '../../api/snapshot.js';
import type { Edit } from '../../change/edit.js';
import { DEFAULT_SHAPE } from '../../rope/node.js';
import type { Branch, Content } from '../../rope/node.js';
import { RopeReader } from '../../rope/reader.js';
import { editsOf } from '../revision.js';
import type { Revision } from '../revision.js';
import { countCursors, encodeCursor } from './cursors.js';
import { ROW_LENGTH, SURVIVORS } from './records.js';
import type { Batch, StepRecord, StoredEdit, StoredText, TextEncoder } from './records.js';

/** A batch is read whole, so it ends after about this many characters. */
const BATCH_SIZE = 16 * 1024;
/** The characters of a run, and of one step in it. */
const LONGEST_RUN = 2048;
const LONGEST_KEY = 256;

let runUnits: Uint16Array | undefined;

/** About the characters of JSON that each of these takes, besides its text. */
const COST = { key: 32, step: 80, edit: 16, cursor: 16, drift: 16 };

/** The edits of a step, without unpacking them for good. */
export function peekEdits({ edits }: Revision): Edit[] {
  return editsOf({ edits });
}

export function snapshotOf(tree: Branch): Snapshot {
  return new Snapshot(new RopeReader(tree, DEFAULT_SHAPE));
}

/** About the characters that a step takes, from its edit at index `first` on. It reads no text. */
export function sizeOf(step: Revision, first: number = 0): number {
  const edits = peekEdits(step);
  const cursors = countCursors(step.before) + countCursors(step.after) - 2;
  let size = edits.length === 1 && !step.drift ? COST.key - COST.edit : COST.step;
  for (let at = first; at < edits.length; at++)
    size += COST.edit + edits[at].removed.length + edits[at].inserted.length;
  return size + COST.cursor * cursors + COST.drift * (step.drift?.size ?? 0);
}

/** The one edit of a step that fits in a run. */
function keyOf({ edits, before, after, drift }: Revision): Edit | undefined {
  if (typeof before !== 'number' || typeof after !== 'number' || drift) return undefined;
  const edit = (Array.isArray(edits) && edits.length === 1 ? edits[0] : edits) as Edit;
  const { removed, inserted } = edit;
  if (typeof removed !== 'string' || typeof inserted !== 'string' || !('survivors' in edit)) return undefined;
  const size = removed.length + inserted.length;
  return size > 0 && size <= LONGEST_KEY ? edit : undefined;
}

/** Turns steps into batches of records. */
export class StepEncoder {
  private steps: Batch['steps'] = [];
  private size: number = 0;

  constructor(
    /** When the history began. The times of its revisions count from then. */
    private readonly began: number,
    private readonly encodeText: TextEncoder,
    /** Called before a step's text is read, with about the characters that it will take. */
    private readonly admit: (size: number) => void = () => {},
  ) {}

  /**
   * `changed` steps were stored before. Each comes with the index of its first new edit, or with nothing if it
   * is to be stored anew. `added` steps are stored for the first time, oldest first. Each must have a parent.
   */
  *batches(
    changed: readonly [step: Revision, first: number | undefined][],
    added: readonly Revision[],
    forks: Iterable<Revision>,
  ): Generator<Batch> {
    for (const [step, first] of changed) {
      this.addStep(step, first);
      if (this.size >= BATCH_SIZE) yield { steps: this.take() };
    }
    if (this.steps.length > 0) yield { steps: this.take() };
    for (let at = 0; at < added.length;) {
      const from = added[at].id;
      while (at < added.length && this.size < BATCH_SIZE) {
        if (keyOf(added[at])) at = this.addRun(added, at);
        else this.addStep(added[at++], undefined);
      }
      yield { from, steps: this.take() };
    }
    const redo: Batch['redo'] = [];
    for (const { id, child } of forks) if (child?.sibling) redo.push([id, child.id]);
    if (redo.length > 0) yield { steps: [], redo };
  }

  private take(): Batch['steps'] {
    this.size = 0;
    return this.steps.splice(0);
  }

  /** Returns the index after the run. This loop is all that a keystroke pays. */
  private addRun(steps: readonly Revision[], start: number): number {
    const first = steps[start];
    const rows: number[] = [];
    const units = (runUnits ??= new Uint16Array(LONGEST_RUN + LONGEST_KEY));
    let length = 0;
    let previous = first.parent as Revision;
    let { time } = first;
    let end = 0;
    let cursor = 0;
    let at = start;
    for (; at < steps.length && length < LONGEST_RUN; at++) {
      const step = steps[at];
      const edit = keyOf(step);
      if (!edit || step.parent !== previous || step.id !== first.id + at - start) break;
      const removed = edit.removed as string;
      const inserted = edit.inserted as string;
      const pause = step.time - time;
      const jump = edit.from - end;
      const survivors = edit.survivors === 'first' ? 1 : SURVIVORS.indexOf(edit.survivors);
      const moved = (step.before as number) - cursor;
      const carried = (step.after as number) - (step.before as number);
      const row = rows.length - ROW_LENGTH;
      const isAlike =
        row >= 0 &&
        rows[row + 1] === pause &&
        rows[row + 2] === jump &&
        rows[row + 3] === removed.length &&
        rows[row + 4] === inserted.length &&
        rows[row + 5] === survivors &&
        rows[row + 6] === moved &&
        rows[row + 7] === carried;
      if (isAlike) rows[row]++;
      else rows.push(1, pause, jump, removed.length, inserted.length, survivors, moved, carried);
      // Joining strings would make an object for each key.
      for (let unit = 0; unit < removed.length; unit++) units[length++] = removed.charCodeAt(unit);
      for (let unit = 0; unit < inserted.length; unit++) units[length++] = inserted.charCodeAt(unit);
      time = step.time;
      end = edit.from + inserted.length;
      cursor = step.after as number;
      previous = step;
    }
    const parent = (first.parent as Revision).id;
    const text = Reflect.apply(String.fromCharCode, undefined, units.subarray(0, length)) as string;
    this.steps.push({ id: first.id, parent, time: this.began + first.time, text, rows });
    this.size += COST.step + text.length + 2 * rows.length + 4 * (at - start);
    return at;
  }

  private addStep(step: Revision, first: number | undefined): void {
    const size = sizeOf(step, first);
    this.admit(size);
    this.size += COST.step + size;
    const record: StepRecord = {
      id: step.id,
      parent: (step.parent as Revision).id,
      time: this.began + step.time,
      before: encodeCursor(step.before),
      after: encodeCursor(step.after),
      edits: this.encodeEdits(peekEdits(step), first ?? 0),
    };
    const drift = step.drift?.parts().map(({ from, to, insert }) => [from, to, insert]);
    if (first !== undefined) Object.assign(record, { more: true });
    if (drift?.length) Object.assign(record, { drift });
    this.steps.push(record);
  }

  /** The keys of a run of typing become one edit. */
  private encodeEdits(edits: readonly Edit[], first: number): StoredEdit[] {
    const stored: StoredEdit[] = [];
    let typed: [from: number, removed: '', inserted: string, survivors: number] | undefined;
    for (let at = first; at < edits.length; at++) {
      const { from, removed, inserted, survivors } = edits[at];
      if (removed !== '' || typeof inserted !== 'string' || survivors !== 'first') {
        typed = undefined;
        stored.push([from, this.textOf(removed), this.textOf(inserted), SURVIVORS.indexOf(survivors)]);
      } else if (typed && typed[0] + typed[2].length === from) {
        typed[2] += inserted;
      } else {
        stored.push((typed = [from, '', inserted, SURVIVORS.indexOf(survivors)]));
      }
    }
    return stored;
  }

  private textOf(content: Content): StoredText {
    return typeof content === 'string' ? content : this.encodeText(snapshotOf(content));
  }
}
