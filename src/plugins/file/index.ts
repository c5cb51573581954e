import { check, definePlugin, VipbufError } from '../../buffer/index.js';
import type { TextBuffer } from '../../buffer/index.js';
import { checkLineEnding, codecFor } from '../../storage/encoding/format.js';
import type { Format, LineEnding } from '../../storage/encoding/format.js';
import { createFileHooks } from './hooks.js';
import type { ExternalChangeEvent } from './hooks.js';
import { infoOf } from './info.js';
import type { FileInfo } from './info.js';
import { attempt, explain } from '../../storage/io.js';
import { checkPath } from '../../storage/paths.js';
import type { FilePath } from '../../storage/paths.js';
import { peek } from './peek.js';
import type { Peek, PeekOptions } from './peek.js';
import { insertFile, revert, travelWithoutGaps } from './reload.js';
import type { ReadOptions } from './reload.js';
import { stageSave } from './save/batch.js';
import type { StagedSave, StageOptions } from './save/batch.js';
import { save, saveInBackground, takeTurn } from './save/commands.js';
import type { SaveOptions } from './save/commands.js';
import { keepJournalFitting } from './save/touched.js';
import { bytesOf, Encoder } from '../../storage/save/encoder.js';
import type { FileState, Session } from './session.js';
import { checkTaskOptions, Task } from '../../storage/steps.js';
import type { FileTaskOptions, Steps } from '../../storage/steps.js';
import { changeSince } from '../../storage/store/identity.js';

/** The key under which the options of a buffer hold its session. */
export const SESSION: unique symbol = Symbol('session');

const WATCH_INTERVAL_MS = 500;
/** The units that are counted between two looks at the clock. */
const INDEX_STEP = 1024 * 1024;

const hasGaps = (state: FileState): boolean => state.historyHasGaps;

function* count(session: Session): Steps<number> {
  const { buffer } = session;
  yield;
  for (let offset = INDEX_STEP; ; offset += INDEX_STEP) {
    session.checkOpen('IndexAsync');
    const finished = buffer.ClampOffset(offset) < offset;
    const { counted, size } = session.loaded.source;
    yield { done: counted, total: size };
    if (finished) return buffer.GetNumberOfLines();
  }
}

function convert(session: Session, what: string, changes: Partial<Format>): void {
  session.checkReady(what);
  if (session.buffer.IsReadOnly())
    throw new VipbufError('READ_ONLY', `${what} cannot run: the buffer is read-only.`);
  const format = { ...session.format, ...changes };
  if (JSON.stringify(format) !== JSON.stringify(session.format)) session.setFormat(format);
}

/** Whether the journal has no unsaved work and no longer fits, as when the buffer has followed its growing file. */
function isJournalUseless(session: Session): boolean {
  const { buffer, home } = session;
  if (!home?.journal || buffer.IsBufferMarkedAsEdited() || session.isAtBase) return false;
  return attempt(() => changeSince(home.base.identity, home.realPath)) !== undefined;
}

function closeFile(session: Session, discard: boolean): void {
  takeTurn(session, 'Close');
  discard ||= isJournalUseless(session);
  if (!discard && !session.settings.manualFlush) session.flush();
  try {
    if (discard) session.discardJournal();
    else attempt(() => keepJournalFitting(session));
    session.undo?.write(true);
  } finally {
    session.release();
    session.context.refuseEdits('CLOSED', 'The file is closed. Open it again to edit it.');
  }
}

/** Ties a buffer to a file. `openFile` loads it; name it in `requires` to use its commands in a plugin. */
export const file = definePlugin({
  name: 'file',
  local(options: object): Session {
    const session = (options as { [SESSION]?: Session })[SESSION];
    if (session) return session;
    throw new VipbufError(
      'PLUGIN',
      'The plugin "file" needs a file. Make the buffer with openFile or openBytes.',
    );
  },
  state: (): FileState => ({ historyHasGaps: false }),
  hooks: createFileHooks,
  apply(buffer) {
    const session = Object.assign(this.local, { buffer: buffer as TextBuffer, context: this });
    const { externalChange } = this.hooks;
    const watch = this.createTimer(WATCH_INTERVAL_MS, () => {
      if (session.closed || externalChange.taps.length === 0) watch.stop();
      else if (!session.saving && !this.inTransaction) attempt(() => session.checkFile());
    });
    externalChange.intercept({ register: (tap) => (watch.start(), tap) });
  },
  commands: {
    /** Empties the text and forgets its history. The buffer then counts as edited, since its file is not empty. */
    Reset(buffer): void {
      this.replaced.Reset();
      buffer.MarkBufferAsEdited();
    },

    /** Fails with `FILE_CHANGED` where it would bring back text that another program has overwritten. */
    Undo(_, count?: number): boolean {
      return travelWithoutGaps(this.local, () => this.replaced.Undo(count));
    },

    /** Fails with `FILE_CHANGED` where it would bring back text that another program has overwritten. */
    Redo(_, count?: number): boolean {
      return travelWithoutGaps(this.local, () => this.replaced.Redo(count));
    },

    /** Fails with `FILE_CHANGED` where it would bring back text that another program has overwritten. */
    GotoRevision(_, revision: number): void {
      travelWithoutGaps(this.local, () => this.replaced.GotoRevision(revision));
    },
  },
  overridesWhile: { Undo: hasGaps, Redo: hasGaps, GotoRevision: hasGaps },
  methods: {
    /** Writes the text to its file, all or nothing, and syncs it. Unedited bytes are copied. O(file). */
    Save(_, options?: SaveOptions): void {
      save(this.local, undefined, options);
    },

    /** Saves to another file, replacing it if it exists. The buffer belongs to that file from then on. */
    SaveAs(_, path: FilePath, options?: SaveOptions): void {
      save(this.local, checkPath(path), options);
    },

    /** Saves the text as it is at the call, while editing goes on. Later edits stay unsaved. */
    SaveAsync(_, options?: SaveOptions & FileTaskOptions): Promise<void> {
      return saveInBackground(this.local, options);
    },

    /** Writes the new bytes beside the file and leaves the file alone, for `commitStagedSaves`. No hook runs. */
    StageSave(_, options?: StageOptions): StagedSave {
      return stageSave(this.local, options);
    },

    /** Appends the edits since the last flush to the journal, and syncs it. Its cost follows the edits. */
    Flush(): void {
      this.local.checkReady('Flush');
      this.local.flush();
    },

    /** Gives the file up. Unless `discard` is set, unsaved work is flushed first, and if that fails the file stays open. */
    Close(_, options?: { readonly discard?: boolean }): void {
      const { discard = false } = check.options(options, 'The options', ['discard']);
      check.boolean(discard, 'discard');
      if (!this.local.closed) closeFile(this.local, discard);
    },

    /** Replaces the text by the file's as it is now, as an edit that can be undone. Cursors and tags stay with their text. O(file). */
    Revert(_, options?: ReadOptions): void {
      revert(this.local, options);
    },

    /** Inserts a copy of another file's text at the position, to be saved in this file's encoding and line ending. */
    InsertFile(_, path: FilePath, options?: ReadOptions): void {
      insertFile(this.local, checkPath(path), options);
    },

    /** Makes saves write this encoding. By default UTF-16 and UTF-32 get a byte-order mark, and UTF-8 keeps its own. */
    SetEncoding(_, encoding: string, options?: { readonly bom?: boolean }): void {
      const codec = codecFor(encoding);
      const { format } = this.local;
      const usual = codec.name === format.encoding ? format.bom : codec.width > 1;
      const { bom = usual } = check.options(options, 'The options', ['bom']);
      if (check.boolean(bom, 'bom') && codec.bom.length === 0)
        check.fail('bom', `false for ${codec.name}`, bom);
      convert(this.local, 'SetEncoding', { encoding: codec.name, bom });
      this.local.stated = true;
    },

    /** Makes saves end every line with this. */
    SetLineEnding(_, lineEnding: LineEnding): void {
      convert(this.local, 'SetLineEnding', { lineEnding: checkLineEnding(lineEnding), uniform: true });
    },

    /** The file's path and format, and what happened on opening it. It reads nothing. */
    GetFileInfo(): FileInfo {
      return infoOf(this.local);
    },

    /** Looks at once whether another program has changed or deleted the file, and says which. */
    CheckFile(): ExternalChangeEvent['kind'] | undefined {
      this.local.checkOpen('CheckFile');
      try {
        return this.local.checkFile();
      } catch (cause) {
        throw explain(cause, 'READ_FAILED', `Cannot look at ${this.local.home?.path}`);
      }
    },

    /** Scans the lines of a lazy file between other events, and gives their number. */
    async IndexAsync(_, options?: FileTaskOptions): Promise<number> {
      const watch = check.options(options, 'The options', ['signal', 'onProgress']);
      checkTaskOptions(watch);
      return new Task(count(this.local), watch).result;
    },

    /** Reads lines of the file on disk, at its end or at a byte offset, without counting those before them. */
    PeekFile(_, options?: PeekOptions): Peek {
      this.local.checkOpen('PeekFile');
      const { realPath, base } = this.local.requireHome('PeekFile');
      return peek(realPath, options, base.format);
    },

    /** Where a line, by default the position's, starts in the bytes that a save would write. O(chunks before it). */
    GetLineByteOffset(buffer, line: number = buffer.GetModificationLine()): number {
      const text = buffer.Snapshot();
      let offset = 0;
      for (const { length } of new Encoder(text, this.local.format).segments(text.GetOffset(line, 0)))
        offset += length;
      return offset;
    },

    /** Iterates over the bytes that a save would write, in parts of up to a megabyte, as they are at the call. */
    Bytes(buffer): IterableIterator<Uint8Array> {
      return bytesOf(buffer.Snapshot(), this.local.format);
    },
  },
});
