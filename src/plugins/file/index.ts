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
    throw new VipbufError(
      'READ_ONLY',
      `${what} cannot run, because the buffer is read-only. Make it writable first.`,
    );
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

/**
 * Connects a buffer to a file. `openFile` loads this plugin. List it in `requires` to use its commands in
 * your own plugin.
 */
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
    /**
     * Saves the text to its file, and syncs it to disk. The save is all or nothing. Bytes that were not
     * edited are copied exactly. O(file).
     */
    Save(_, options?: SaveOptions): void {
      save(this.local, undefined, options);
    },

    /** Saves to another file, replacing it if it exists. The buffer belongs to that file from then on. */
    SaveAs(_, path: FilePath, options?: SaveOptions): void {
      save(this.local, checkPath(path), options);
    },

    /**
     * Saves in the background, while editing continues. It saves the text as it was at the call. Later edits
     * stay unsaved.
     */
    SaveAsync(_, options?: SaveOptions & FileTaskOptions): Promise<void> {
      return saveInBackground(this.local, options);
    },

    /**
     * Prepares a save for `commitStagedSaves`. It writes the new bytes beside the file, and leaves the file
     * itself unchanged. No hook runs.
     */
    StageSave(_, options?: StageOptions): StagedSave {
      return stageSave(this.local, options);
    },

    /**
     * Makes the edits so far survive a crash. It appends those since the last flush to the journal, and syncs
     * it to disk. The cost depends on the edits, not on the file's size.
     */
    Flush(): void {
      this.local.checkReady('Flush');
      this.local.flush();
    },

    /**
     * Closes the file and releases its lock. Unsaved work is flushed to the journal first, unless `discard`
     * is set. If that flush fails, the file stays open.
     */
    Close(_, options?: { readonly discard?: boolean }): void {
      const { discard = false } = check.options(options, 'The options', ['discard']);
      check.boolean(discard, 'discard');
      if (!this.local.closed) closeFile(this.local, discard);
    },

    /**
     * Reloads the text from the file. This is an edit, so it can be undone. Cursors and tags stay with their
     * text. O(file).
     */
    Revert(_, options?: ReadOptions): void {
      revert(this.local, options);
    },

    /**
     * Inserts a copy of another file's text at the cursor. It will be saved in this file's encoding and line
     * ending.
     */
    InsertFile(_, path: FilePath, options?: ReadOptions): void {
      insertFile(this.local, checkPath(path), options);
    },

    /**
     * Sets the encoding for later saves. By default, UTF-16 and UTF-32 get a byte-order mark. UTF-8 keeps a
     * mark that it already has.
     */
    SetEncoding(_, encoding: string, options?: { readonly bom?: boolean }): void {
      const codec = codecFor(encoding);
      const { format } = this.local;
      const usual = codec.name === format.encoding ? format.bom : codec.width > 1;
      const { bom = usual } = check.options(options, 'The options', ['bom']);
      if (check.boolean(bom, 'bom') && codec.bom.length === 0)
        throw new VipbufError(
          'INVALID_ARGUMENT',
          `${codec.name} has no byte-order mark. Leave out the option "bom".`,
        );
      convert(this.local, 'SetEncoding', { encoding: codec.name, bom });
      this.local.stated = true;
    },

    /** Sets the line ending that later saves write for every line. */
    SetLineEnding(_, lineEnding: LineEnding): void {
      convert(this.local, 'SetLineEnding', { lineEnding: checkLineEnding(lineEnding), uniform: true });
    },

    /**
     * Returns the file's path, its format, and what happened when it was opened. It reads nothing from disk.
     */
    GetFileInfo(): FileInfo {
      return infoOf(this.local);
    },

    /**
     * Checks now whether another program has changed or deleted the file. Returns which of the two happened,
     * or `undefined`.
     */
    CheckFile(): ExternalChangeEvent['kind'] | undefined {
      this.local.checkOpen('CheckFile');
      try {
        return this.local.checkFile();
      } catch (cause) {
        throw explain(cause, 'READ_FAILED', `Cannot look at ${this.local.home?.path}`);
      }
    },

    /** Indexes the lines of a lazy file without blocking the event loop. Resolves to the number of lines. */
    async IndexAsync(_, options?: FileTaskOptions): Promise<number> {
      const watch = check.options(options, 'The options', ['signal', 'onProgress']);
      checkTaskOptions(watch);
      return new Task(count(this.local), watch).result;
    },

    /**
     * Reads lines from the end of the file on disk, or from a byte offset. It does not scan the lines before
     * them.
     */
    PeekFile(_, options?: PeekOptions): Peek {
      this.local.checkOpen('PeekFile');
      const { realPath, base } = this.local.requireHome('PeekFile');
      return peek(realPath, options, base.format);
    },

    /**
     * Returns the byte offset at which a line would start in the saved file. The default is the cursor's
     * line. O(chunks before the line).
     */
    GetLineByteOffset(buffer, line: number = buffer.GetModificationLine()): number {
      const text = buffer.Snapshot();
      let offset = 0;
      for (const { length } of new Encoder(text, this.local.format).segments(text.GetOffset(line, 0)))
        offset += length;
      return offset;
    },

    /**
     * Iterates over the bytes that a save would write, up to a megabyte at a time. Edits made after the call
     * do not affect it.
     */
    Bytes(buffer): IterableIterator<Uint8Array> {
      return bytesOf(buffer.Snapshot(), this.local.format);
    },
  },
});
