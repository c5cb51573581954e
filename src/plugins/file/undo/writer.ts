import { TOO_BIG } from '../../../buffer/history/stored/index.js';
import type { Batch, HistoryLink, Update } from '../../../buffer/history/stored/index.js';
import { VipbufError } from '../../../buffer/index.js';
import type { Snapshot } from '../../../buffer/index.js';
import type { Format } from '../../../storage/encoding/format.js';
import { attempt } from '../../../storage/io.js';
import { Draft } from '../../../storage/undo/lines.js';
import type { Copy, Saved, State } from '../../../storage/undo/state.js';
import { encodeText, partsOf } from '../../../storage/undo/texts.js';
import { UndoLog } from '../../../storage/undo/undo-log.js';

/** A step takes memory when it is read, so the limit counts each as at least this many bytes. */
const LEAST_STEP_SIZE = 32;
/** The steps since the last copy of the text may always grow to this size before a new copy is made. */
const LEAST_BETWEEN_COPIES = 1024 * 1024;

/** What the buffer and its file are like at the time of a write. */
export interface Situation extends Pick<State, 'epoch' | 'journal' | 'saved' | 'saving'> {
  /** The format of the file on disk. */
  readonly format: Format;
  /** The text of the saved revision, if a copy of it is to be kept. */
  readonly savedText: Snapshot | undefined;
}

const sizeOfCopy = (copy: Copy | undefined): number => (copy ? copy.mark.end - copy.start : 0);

/** A state without what changes merely by being written. */
const essenceOf = ({ head, epoch, journal, saved, saving }: State): string =>
  JSON.stringify([head, epoch, journal, ...[saved, saving].map((each) => each && { ...each, mark: 0 })]);

/** A line is known by its first key. */
function recordOf({ steps, from, redo }: Batch, { format }: Situation): object {
  return { steps, from, redo, lineEnding: format.lineEnding };
}

function isReadable(text: Snapshot): boolean {
  return attempt(() => [...partsOf(text)]) !== undefined;
}

/** Writes one buffer's history to one undo file: what is new, or all that fits the limit. */
export class UndoWriter {
  private last: { readonly log: UndoLog; state: State } | undefined;
  /** A saved revision that the last whole write left out. Its text must not be copied: it may have been erased. */
  private dropped: Saved | undefined;

  constructor(
    readonly path: string,
    private readonly link: HistoryLink,
    private readonly limit: number,
    private readonly owner: { warn(warning: string): void; readonly isSuspended: boolean },
  ) {}

  /** Goes on with a file whose tree the buffer has. */
  resume(log: UndoLog, state: State): void {
    this.last = { log, state };
  }

  /** Makes the next write a whole one. */
  forget(): void {
    this.last = undefined;
  }

  /** Notes that the file's usual line ending is another now, also for the text that is stored. */
  convertTo({ lineEnding }: Format): void {
    const { last } = this;
    if (last)
      last.state = { ...last.state, copy: undefined, uniform: { before: last.log.mark.end, lineEnding } };
  }

  /** If this throws, trying again loses nothing. */
  write(now: Situation, sync: boolean): void {
    const isAppended = this.append(now.saved === this.dropped ? { ...now, saved: undefined } : now, sync);
    if (!isAppended) this.replace(now, sync);
  }

  private append(now: Situation, sync: boolean): boolean {
    if (!this.last) return false;
    const { log, state: old } = this.last;
    const room = this.limit - log.mark.end + sizeOfCopy(old.copy);
    const update = this.link.changes(encodeText, room);
    const steps = old.steps + (update ? update.head.last - old.head.last : 0);
    if (!update || steps * LEAST_STEP_SIZE > this.limit) return false;
    const draft = new Draft(log.mark);
    const copy = (this.isStale(old.copy, now, update, log) && this.addCopy(draft, now, update)) || old.copy;
    const copied = draft.size;
    try {
      for (const batch of update.batches) {
        draft.add(recordOf(batch, now));
        if (draft.size - copied > room) return false;
      }
    } catch (error) {
      if (error === TOO_BIG || error instanceof VipbufError) return false;
      throw error;
    }
    const state = this.stateOf(now, { ...old, head: update.head, steps, copy }, draft);
    const isNews = draft.size > 0 || essenceOf(state) !== essenceOf(old);
    if (!isNews && (!sync || log.isSynced)) return true;
    draft.add({ state });
    if (draft.mark.end - sizeOfCopy(copy) > this.limit) return false;
    if (!log.append(draft, sync)) return false;
    this.finish(log, state, draft, update);
    return true;
  }

  private replace(now: Situation, sync: boolean): void {
    const { limit } = this;
    for (let budget = limit / 2, isCareful = false; ;) {
      const update = this.link.whole(encodeText, budget, isCareful ? isReadable : undefined);
      if (this.owner.isSuspended) return;
      const hasSaved = now.saved !== undefined && update.has(now.saved.revision);
      const draft = Draft.ofNewFile();
      const copy = hasSaved ? this.addCopy(draft, now, update) : undefined;
      const start = draft.size;
      try {
        for (const batch of update.batches) draft.add(recordOf(batch, now));
      } catch (error) {
        // Deleted text may lie in a file that another program has overwritten.
        if (isCareful || !(error instanceof VipbufError)) throw error;
        isCareful = true;
        continue;
      }
      // The budget counts characters, and one may take several bytes.
      if (draft.size - start > (3 * limit) / 4) {
        budget *= limit / 2 / (draft.size - start);
        continue;
      }
      this.last = undefined;
      this.dropped = hasSaved ? undefined : now.saved;
      const stored = hasSaved ? now : { ...now, saved: undefined };
      const state = this.stateOf(stored, { head: update.head, steps: update.count, copy }, draft);
      draft.add({ state });
      this.finish(UndoLog.create(this.path, draft, sync), state, draft, update);
      if (update.dropsLastStep) {
        const why = isCareful ? 'can no longer be read' : `is too big for undoFileLimit (${limit} bytes)`;
        this.owner.warn(`The text of an edit ${why}. After the file is closed, undo will stop at that edit.`);
      }
      return;
    }
  }

  private stateOf(now: Situation, rest: Omit<State, 'epoch'>, draft: Draft): State {
    const { head, steps, copy } = rest;
    const { epoch, journal, saving, format } = now;
    const old = this.last?.state.saved;
    const isSame = old && now.saved && old.file === now.saved.file && old.epoch === now.saved.epoch;
    const isStored = now.saved && (isSame || now.saved.revision >= head.root);
    const saved = isStored
      ? { ...now.saved, mark: isSame ? old.mark : this.last && now.saved.mark }
      : undefined;
    const uniform = format.uniform ? { before: draft.mark.end, lineEnding: format.lineEnding } : rest.uniform;
    return { head, epoch, steps, journal, saved, saving, copy, uniform };
  }

  private finish(log: UndoLog, state: State, { mark }: Draft, update: Update): void {
    const { saved } = state;
    const isFirstValid = saved && !saved.mark && saved.epoch === state.epoch;
    this.last = { log, state: isFirstValid ? { ...state, saved: { ...saved, mark } } : state };
    update.done();
  }

  /** The saved text is worked out from the copy and the steps since. That must be possible, and quick. */
  private isStale(copy: Copy | undefined, now: Situation, { head }: Update, log: UndoLog): boolean {
    const { saved, savedText, epoch } = now;
    if (!savedText || saved?.epoch !== epoch || saved.revision < head.root) return false;
    if (copy?.epoch === epoch) {
      const isOutgrown = log.mark.end - copy.mark.end > Math.max(sizeOfCopy(copy), LEAST_BETWEEN_COPIES);
      if (copy.revision === saved.revision || (copy.root === head.root && !isOutgrown)) return false;
    }
    // On another branch, `undoLimit` may have dropped it.
    return this.link.isBehind(saved.revision);
  }

  private addCopy(draft: Draft, now: Situation, { head }: Update): Copy | undefined {
    const { saved, savedText, epoch } = now;
    // A lazy file that was overwritten before its first flush has no text to copy.
    const parts = savedText && saved?.epoch === epoch && attempt(() => [...partsOf(savedText)]);
    if (!parts) return undefined;
    const start = draft.mark.end;
    for (const copy of parts.length > 0 ? parts : [''])
      draft.add({ copy, lineEnding: now.format.lineEnding });
    return { revision: saved.revision, epoch, root: head.root, start, mark: draft.mark };
  }
}
