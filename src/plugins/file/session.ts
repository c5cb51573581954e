import { VipbufError } from '../../buffer/index.js';
import type { Change, ChangeEvent, PluginContext, Position, TextBuffer, Timer } from '../../buffer/index.js';
import type { Format } from '../../storage/encoding/format.js';
import type { ExternalChangeEvent, FileHooks } from './hooks.js';
import { attempt, explain, failedWith, io } from '../../storage/io.js';
import type { Base } from '../../storage/journal/base.js';
import type { Journal } from '../../storage/journal/journal.js';
import type { Report } from '../../storage/journal/recovery.js';
import { Lock } from '../../storage/lock/lock.js';
import { ownFiles } from '../../storage/own-file.js';
import type { OwnFile } from '../../storage/own-file.js';
import type { Site } from '../../storage/state-folder.js';
import type { Settings } from './options.js';
import type { Task } from '../../storage/steps.js';
import { SharedStore } from '../../storage/store/byte-store.js';
import type { ByteStore } from '../../storage/store/byte-store.js';
import { isExact } from '../../storage/store/chunk.js';
import { changeSince } from '../../storage/store/identity.js';
import type { Loaded } from '../../storage/store/load.js';
import { SpillFile } from '../../storage/store/spill.js';

export const FLUSH_DELAY_MS = 500;
/** After this many failures in a row, edits are refused until a flush or a save succeeds. */
export const MAX_FAILED_FLUSHES = 3;

/** The file that a buffer belongs to. */
export interface Home {
  /** As it was given, made absolute. */
  readonly path: string;
  /** With no symbolic links. */
  readonly realPath: string;
  base: Base;
  lock: Lock | undefined;
  journal: Journal | undefined;
  /** Whether a failed save has written to the file, which is yet to be put right and looked at anew. */
  unsettled?: boolean;
}

/** What the file plugin tells the undo history that `undoFile` keeps. */
export interface StoredHistory {
  /** Grows when outside edits change the text of every revision. */
  readonly epoch: number;
  /** Called when the file is open. */
  start(): void;
  /** Stores what is new. Call it after the journal is written. It never throws. */
  write(sync: boolean): void;
  /** Called just before a file gets the bytes of `base`, which `revision` had in `epoch`. */
  beforeReplacing(base: Base, revision: number, epoch: number, isOwnFile: boolean): void;
}

export interface FileState {
  /** Whether history refers to text that another program has overwritten. */
  readonly historyHasGaps: boolean;
}

/** All that the file plugin knows about one buffer. It feeds the journal and decides when to flush. */
export class Session implements OwnFile {
  buffer!: TextBuffer;
  context!: PluginContext<FileState, Session, FileHooks>;
  home: Home | undefined;
  undo: StoredHistory | undefined;
  /** The format that a save writes. */
  format: Format;
  /** Whether the host chose the encoding. */
  stated: boolean;
  recovered: boolean = false;
  recoveredAt: Position | undefined;
  /** Whether the recovered work came from a copied journal, so that only an explicit save may write it. */
  holdsAutosave: boolean = false;
  closed: boolean = false;
  /** The save that runs in the background, and whether any is between its first and last step. */
  task: Task<void> | undefined;
  saving: boolean = false;
  bytesTaken: number;
  readonly onRebase: Set<() => void> = new Set();
  /** Takes the next change in place of the journal. */
  interceptor: (() => void) | undefined;
  autosaveTimer: Timer | undefined;
  readonly spill: SpillFile;
  /** Every store that the text or its history may refer to. */
  readonly stores: Set<ByteStore> = new Set();
  private flushTimer!: Timer;
  /** False once an edit has led away from the base's revision, until an undo or a save may have led back. */
  private mayBeAtBase: boolean = true;
  private failures: number = 0;
  private allowEdits: (() => void) | undefined;
  private lastAnnounced: string | undefined;

  constructor(
    readonly settings: Settings,
    public loaded: Loaded,
    readonly report: Report,
  ) {
    this.format = loaded.format;
    this.bytesTaken = loaded.source.size;
    this.stated = settings.encoding !== undefined;
    this.spill = new SpillFile(() => this.format, settings.spillAbove, settings.spillFolder);
    this.own(loaded.source.store);
  }

  /** Starts to follow the buffer's changes. Those of a recovery come before this. */
  start(): void {
    const { context } = this;
    this.flushTimer = context.createTimer(FLUSH_DELAY_MS, () => this.flushInBackground());
    ownFiles.set(this.buffer, this);
    context.observe((event) => this.follow(event));
    context.onUnload(() => {
      attempt(() => this.flush());
      this.home?.lock?.release();
    });
    if (this.buffer.IsBufferMarkedAsEdited()) this.autosaveTimer?.start();
    this.undo?.start();
    // Even with no edit, the history needs its copy of the text.
    if (this.undo && !this.settings.readOnly) this.scheduleFlush();
  }

  own(store: ByteStore): void {
    this.stores.add(store);
    // A read finds this out in the middle of the engine's work, where no listener may run.
    if (store instanceof SharedStore)
      store.onBreak ??= () => queueMicrotask(() => attempt(() => this.checkFile()));
  }

  /** Throws unless the buffer is open and its text is that of whole commands. */
  checkReady(what: string): void {
    this.checkOpen(what);
    if (!this.context.inTransaction) return;
    throw new VipbufError(
      'INVALID_STATE',
      `${what} cannot run inside a command, an undo group or a macro, because its edits could still be rolled back. Call it afterwards.`,
    );
  }

  checkOpen(what: string): void {
    if (this.closed)
      throw new VipbufError('CLOSED', `${what} cannot run: the file is closed. Open it again.`);
  }

  requireHome(what: string): Home {
    if (this.home) return this.home;
    throw new VipbufError(
      'INVALID_STATE',
      `${what} needs a file, and this buffer has none yet. Call SaveAs(path).`,
    );
  }

  get realPath(): string | undefined {
    return this.home?.realPath;
  }

  /** Call this when the file has been saved or loaded again. */
  noteRebased({ identity }: Base): void {
    this.bytesTaken = identity.stamp.size;
    this.mayBeAtBase = true;
    for (const listener of this.onRebase) listener();
  }

  siteOf(realPath: string): Site {
    return { path: realPath, stateFolder: this.settings.stateFolder };
  }

  /** The file's lock. If it was never had, or has been deleted or taken over, it is taken now or this throws. */
  requireLock(home: Home): Lock {
    if (home.lock?.isHeld()) return home.lock;
    home.lock?.release();
    return (home.lock = new Lock(this.siteOf(home.realPath)));
  }

  /** Calls the engine's commands on the plugin's own behalf, so that no macro records them. */
  quietly<T>(work: () => T): T {
    return this.context.transaction(work, { unrecorded: true });
  }

  /** Whether a save would write what the file had when it was last loaded or saved. */
  get isAtBase(): boolean {
    const base = this.home?.base;
    if (!base || !this.mayBeAtBase || this.context.inTransaction) return false;
    return base.revision === this.buffer.GetRevision() && base.format === this.format;
  }

  /**
   * An outside edit changes the text of every revision, and not their numbers. It shows in an edit that
   * stays at the base's revision, or in the edited mark on coming back. That number then means nothing.
   */
  checkBaseRevision(isEdit: boolean): void {
    const base = this.home?.base;
    this.mayBeAtBase = base?.revision !== undefined && base.revision === this.buffer.GetRevision();
    if (base && this.mayBeAtBase && (isEdit || this.buffer.IsBufferMarkedAsEdited()))
      base.revision = undefined;
  }

  setFormat(format: Format): void {
    this.format = format;
    this.quietly(() => this.buffer.MarkBufferAsEdited());
    this.home?.journal?.noteFormat(format);
    this.scheduleWork();
  }

  flush(): void {
    if (this.closed) return;
    this.flushJournal();
    this.undo?.write(false);
    // The history cannot be written in the middle of a transaction, so the timer tries again.
    if (!this.undo || !this.context.inTransaction) this.flushTimer.stop();
  }

  private flushJournal(): void {
    const { home } = this;
    const journal = home?.journal;
    if (!journal) return;
    try {
      if (this.isAtBase) journal.restart();
      else if (!this.context.inTransaction && journal.isGone()) this.rewrite(journal, home.base);
      if (!journal.isFlushed) {
        this.requireLock(home);
        journal.flush();
      }
    } catch (cause) {
      throw this.flushFailed(home, cause);
    }
    this.resumeEdits();
  }

  discardJournal(): void {
    const { home } = this;
    if (!home?.journal) return;
    try {
      home.journal.restart();
      if (home.journal.isFlushed) return;
      this.requireLock(home);
      home.journal.flush();
    } catch (cause) {
      // The journal now belongs to the writer that took the file over, or has gone with its folder.
      const isTaken = cause instanceof VipbufError && cause.code === 'OCCUPIED';
      if (home.lock && (isTaken || failedWith(cause, 'ENOENT'))) return;
      throw explain(
        cause,
        'JOURNAL',
        `Cannot delete the journal of ${home.path}`,
        'The next open will replay it.',
      );
    }
  }

  /** Deletes or shortens the journal after a save or a revert, and stores the history. If that fails, the timer tries again. */
  tidyJournal(): void {
    this.resumeEdits();
    const journal = this.home?.journal;
    if (journal && !journal.isFlushed && this.home?.lock) attempt(() => journal.flush());
    if (journal && !journal.isFlushed) this.scheduleFlush();
    this.undo?.write(true);
  }

  /** What another program has done to the file, if anything. Listeners are told of each change once. */
  checkFile(): ExternalChangeEvent['kind'] | undefined {
    const { home } = this;
    if (!home || this.closed || home.unsettled) return undefined;
    const kind = changeSince(home.base.identity, home.realPath);
    const stats = kind && io.lstat(home.realPath);
    const state = kind && [kind, stats?.ino, stats?.size, stats?.mtimeMs].join();
    const isNews = state !== this.lastAnnounced;
    this.lastAnnounced = state;
    if (kind && isNews) this.context.emit(this.context.hooks.externalChange, { path: home.path, kind });
    return kind;
  }

  /** Gives up the lock and the descriptors. The journal stays as it is. */
  release(): void {
    this.closed = true;
    this.flushTimer?.stop();
    this.autosaveTimer?.stop();
    this.home?.lock?.release();
    for (const store of this.stores) store.release();
    this.spill.release();
  }

  private follow({ changes, origin }: ChangeEvent): void {
    for (const change of changes) if (change.snapshot) this.retainStoresOf(change);
    const { interceptor } = this;
    if (interceptor) {
      this.interceptor = undefined;
      return interceptor();
    }
    if (this.mayBeAtBase || origin !== 'edit') this.checkBaseRevision(origin === 'edit');
    const journal = this.home?.journal;
    // One big command is left to wait, since a save that follows makes writing it needless.
    const overdue = journal?.isFull && !this.settings.manualFlush;
    journal?.note(changes);
    this.scheduleWork();
    if (overdue) this.flushInBackground();
  }

  /** Text from another buffer's file must stay readable when that buffer is closed. */
  private retainStoresOf({ snapshot }: Change): void {
    for (const piece of snapshot?.Pieces() ?? []) {
      const store = typeof piece !== 'string' && isExact(piece.chunk) && piece.chunk.origin?.store;
      if (!store || this.stores.has(store)) continue;
      store.retain();
      this.stores.add(store);
    }
  }

  private scheduleWork(): void {
    this.scheduleFlush();
    this.autosaveTimer?.start();
  }

  private scheduleFlush(): void {
    if ((this.home?.journal || this.undo) && !this.settings.manualFlush) this.flushTimer.start();
  }

  private flushInBackground(): void {
    try {
      this.flush();
    } catch (error) {
      if (this.failures === 1 || this.failures === MAX_FAILED_FLUSHES) this.context.reportError(error);
    }
  }

  /** Starts the journal anew, with all the unsaved work as one change. */
  rewrite(journal: Journal, base: Base): void {
    journal.restart(base, [0, base.text.GetLength(), this.buffer.Snapshot(), { format: this.format }, null]);
  }

  private flushFailed({ path }: Home, cause: unknown): VipbufError {
    const reason = cause instanceof VipbufError ? new Error(cause.message, { cause }) : cause;
    const failed = `Cannot write the journal of ${path}`;
    const readOnly =
      'The buffer is read-only until a flush or a save succeeds. SaveAs(path) can save it elsewhere.';
    const givesUp = ++this.failures >= MAX_FAILED_FLUSHES;
    const error = explain(
      reason,
      'JOURNAL',
      failed,
      givesUp ? readOnly : 'The edits are still in the buffer.',
    );
    if (givesUp) this.allowEdits ??= this.context.refuseEdits('READ_ONLY', error.message);
    return error;
  }

  private resumeEdits(): void {
    this.failures = 0;
    this.allowEdits?.();
    this.allowEdits = undefined;
  }
}
