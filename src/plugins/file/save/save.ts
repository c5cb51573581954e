import { dirname, resolve } from 'node:path';
import { VipbufError } from '../../../buffer/index.js';
import type { Snapshot } from '../../../buffer/index.js';
import { mayHaveAcl } from '../../../storage/access.js';
import type { Format } from '../../../storage/encoding/format.js';
import {
  attempt,
  explain,
  failedWith,
  io,
  onDemand,
  remove,
  syncFolderOf,
  withFile,
} from '../../../storage/io.js';
import { Base } from '../../../storage/journal/base.js';
import { Journal } from '../../../storage/journal/journal.js';
import { findJournals } from '../../../storage/journal/names.js';
import type { Entry } from '../../../storage/journal/records.js';
import { reject } from '../../../storage/journal/recovery.js';
import { Lock } from '../../../storage/lock/lock.js';
import { realPathOf, sidecarOf } from '../../../storage/paths.js';
import type { SaveEvent } from '../hooks.js';
import type { Home, Session } from '../session.js';
import { runNow } from '../../../storage/steps.js';
import type { Steps } from '../../../storage/steps.js';
import { SharedStore } from '../../../storage/store/byte-store.js';
import { changeSince, identify, stampOf, UNKNOWN_TIME } from '../../../storage/store/identity.js';
import type { Identity, Stamp } from '../../../storage/store/identity.js';
import { Encoder } from '../../../storage/save/encoder.js';
import { retire } from '../../../storage/save/backup.js';
import { backUp, overwrite, restore } from '../../../storage/save/in-place.js';
import type { BackupListener } from '../../../storage/save/in-place.js';
import type { Participant } from '../../../storage/save/commit/commit.js';
import { settle } from '../../../storage/save/settle.js';
import { findMends } from '../../../storage/save/mends.js';
import { ReadBack } from '../../../storage/save/read-back.js';
import { checkTarget, renameOver, stage } from '../../../storage/save/stage.js';
import type { Staged } from '../../../storage/save/stage.js';
import { allowForTouch } from './touched.js';

export function fileChanged(path: string, kind: 'changed' | 'deleted' = 'changed'): VipbufError {
  return new VipbufError(
    'FILE_CHANGED',
    `Another program has ${kind} ${path} since it was loaded. Save with { force: true } to overwrite that change, use SaveAs with another name, or call Revert to reload the file.`,
  );
}

export function saveFailed(path: string, cause: unknown): VipbufError {
  // The system's message would name a temporary file, which the caller knows nothing of.
  const lacksFolder = failedWith(cause, 'ENOENT') && attempt(() => !io.lstat(dirname(path)));
  const reason = lacksFolder ? new Error(`there is no folder ${dirname(path)}`, { cause }) : cause;
  return explain(reason, 'SAVE_FAILED', `Cannot save ${path}`, 'The edits are still in the buffer.');
}

/** Puts right what a failed save left in a file. Needs the lock. */
function settleFile(session: Session, realPath: string, home: Home | undefined): void {
  const warning = settle(session.siteOf(realPath), 'saving');
  if (warning && !home?.unsettled) session.report.warnings.push(warning);
  if (!home?.unsettled) return;
  home.base.identity = withFile(home.realPath, 'read', (fd) => identify(fd, session.settings.lazyAbove));
  home.unsettled = false;
}

/** The mode of a file that `SaveAs` creates. A copy of a private file is private too. */
function modeForCopyOf(home: Home | undefined): number {
  if (!home) return 0o666;
  const isModeAll = !io.lstat(home.realPath) || !mayHaveAcl(home.realPath);
  return (home.base.identity.stamp.mode & (isModeAll ? 0o777 : 0o700)) | 0o600;
}

/** One save of the text as it is now, to the buffer's own file or to another. */
export class Save {
  readonly path: string;
  readonly event: SaveEvent;
  private readonly realPath: string;
  /** The buffer's file, if that is the one being written. */
  private readonly home: Home | undefined;
  private readonly text: Snapshot;
  private readonly format: Format;
  private readonly revision: number;
  private readonly epoch: number;
  private readonly needless: boolean;
  private lock: Lock | undefined;
  private readonly journal: Journal | undefined;
  private readBack: ReadBack | undefined;
  private mends: Entry[] = [];
  /** In a commit of several, what to call once that has succeeded. */
  private conclude: (() => void) | undefined;
  /** Whether the file has the new bytes for good, unless the power fails. */
  private committed: boolean = false;

  /** The caller must run `steps` to their end. */
  constructor(
    private readonly session: Session,
    path: string | undefined,
    private readonly force: boolean,
    automatic: boolean = false,
  ) {
    const { context, home } = session;
    this.path = path === undefined ? session.requireHome('Save').path : resolve(path);
    try {
      this.realPath = path === undefined ? (home as Home).realPath : realPathOf(path);
    } catch (cause) {
      throw saveFailed(this.path, cause);
    }
    this.home = this.realPath === home?.realPath ? home : undefined;
    if (this.home && session.settings.readOnly && session.buffer.IsReadOnly()) {
      throw new VipbufError(
        'READ_ONLY',
        `${this.path} was opened with readOnly. SaveAs can save it elsewhere.`,
      );
    }
    session.saving = true;
    this.event = automatic ? { path: this.path, automatic } : { path: this.path };
    const answer = context.ask(context.hooks.beforeSave, { ...this.event });
    session.saving = answer !== false;
    if (answer === false)
      throw new VipbufError('VETOED', `A beforeSave listener refused to save ${this.path}.`);
    this.text = session.buffer.Snapshot();
    this.format = session.format;
    this.revision = context.sealRevision();
    this.epoch = session.undo?.epoch ?? 0;
    this.needless = this.home !== undefined && session.isAtBase && !force;
    this.journal = home?.journal;
    this.journal?.beginSave();
  }

  *steps(): Steps {
    const { session } = this;
    try {
      yield;
      this.takeLock();
      yield* this.write();
    } catch (cause) {
      if (!this.committed && !session.settings.manualFlush) attempt(() => session.flush());
      throw saveFailed(this.path, cause);
    } finally {
      this.end();
    }
  }

  /** Writes the new bytes beside the buffer's own file, for a commit of several. Call `endWithOthers` after it. */
  stageWithOthers(): Participant {
    const { session, realPath: path, force } = this;
    const home = this.home as Home;
    this.takeLock();
    const existing = runNow(this.checkTarget());
    const staged = runNow(this.stage(existing, true));
    runNow(this.findMends(staged));
    return {
      ...staged,
      isNew: !existing,
      check: () => this.checkUnchanged(),
      // A file that is known by its times, and is then put back, must be looked at anew.
      beforeLink: () => (home.unsettled = !home.base.identity.whole && (!force || !session.checkFile())),
      backupListener: () => this.backupListener(),
      prepare: () => (this.conclude = this.prepare(this.identityOf(path), true)),
    };
  }

  endWithOthers(succeeded: boolean): void {
    const { session } = this;
    try {
      if (succeeded) return this.conclude?.();
      // This also removes the new bytes.
      if (this.lock) attempt(() => settleFile(session, this.realPath, this.home));
      attempt(() => session.flush());
    } finally {
      this.end();
    }
  }

  private takeLock(): void {
    const { session, home } = this;
    this.lock = home?.journal ? session.requireLock(home) : new Lock(session.siteOf(this.realPath));
  }

  private end(): void {
    const { session } = this;
    this.journal?.endSave();
    if (this.lock !== session.home?.lock) this.lock?.release();
    session.saving = false;
  }

  private *checkTarget(): Steps<Stamp | undefined> {
    settleFile(this.session, this.realPath, this.home);
    yield* allowForTouch(this.session, this.force);
    this.checkUnchanged();
    return checkTarget(this.realPath, this.force);
  }

  private stage(existing: Stamp | undefined, deferSync: boolean): Steps<Staged> {
    const { session, realPath: path, format } = this;
    this.readBack = session.settings.journal || session.undo ? new ReadBack(format) : undefined;
    return stage(new Encoder(this.text, format, this.readBack), {
      path,
      temporary: sidecarOf(path, 'new'),
      existing,
      mode: existing ? 0o600 : modeForCopyOf(session.home),
      expectedSize: session.home?.base.identity.stamp.size ?? session.loaded.source.size,
      deferSync,
    });
  }

  private *findMends({ temporary }: Staged): Steps {
    if (this.readBack?.mayDiffer) this.mends = yield* findMends(this.text, temporary, this.format);
  }

  private *write(): Steps {
    const { session, realPath: path, home } = this;
    const existing = yield* this.checkTarget();
    if (home && this.needless) {
      yield { done: home.base.identity.stamp.size, total: home.base.identity.stamp.size };
      while (session.context.inTransaction) yield 'wait';
      if (session.isAtBase) home.journal?.restart();
      return this.markSaved();
    }
    const staged = yield* this.stage(existing, false);
    try {
      yield* this.findMends(staged);
      if (!home)
        for (const journal of findJournals(session.siteOf(path)))
          reject(journal, 'SaveAs replaced its file', true, session.report);
      while (session.context.inTransaction) yield 'wait';
      if (staged.inPlace || !this.rename(staged)) yield* this.writeInPlace(staged);
    } finally {
      // Restoring needs the new bytes, to tell a half-saved file from one that another program wrote.
      attempt(() => (this.committed || !io.lstat(sidecarOf(path, 'old'))) && remove(staged.temporary));
    }
  }

  private checkUnchanged(): void {
    const kind = this.home && !this.force ? this.session.checkFile() : undefined;
    if (kind) throw fileChanged(this.path, kind);
  }

  private identityOf(path: string): Identity {
    return withFile(path, 'read', (fd) => identify(fd, this.session.settings.lazyAbove));
  }

  private rename(staged: Staged): boolean {
    const commit = this.prepare(this.identityOf(staged.temporary));
    this.checkUnchanged();
    if (!renameOver(staged)) return false;
    commit();
    return true;
  }

  private backupListener(): BackupListener {
    const { session, home, realPath: path } = this;
    const hash =
      home?.journal && !home.base.identity.whole ? onDemand.crypto().createHash('sha256') : undefined;
    return {
      copied: (bytes) => hash?.update(bytes),
      complete: ({ path: copy }) => {
        this.checkUnchanged();
        const wasBase = home !== undefined && !(this.force && changeSince(home.base.identity, path));
        if (hash && wasBase) home?.journal?.noteHash(hash.digest('hex'));
        const file = stampOf(withFile(path, 'read', io.fstat));
        for (const store of session.stores) if (store instanceof SharedStore) store.moveTo(copy, file);
        // From here on the file may be written, if only by restoring it.
        if (home && wasBase) home.unsettled = true;
      },
    };
  }

  private *writeInPlace(staged: Staged): Steps {
    const { session, home, realPath: path } = this;
    const backup = yield* backUp(staged, this.backupListener());
    let commit: () => void;
    try {
      yield* overwrite(path, staged.temporary, backup.mode);
      while (session.context.inTransaction) yield 'wait';
      commit = this.prepare(this.identityOf(path));
      retire(path, backup);
    } catch (error) {
      attempt(() => {
        restore(path, backup);
        if (home) settleFile(session, path, home);
      });
      throw error;
    }
    commit();
    const mode = (session.home as Home).base.identity.stamp.mode & 0o7777;
    if (mode !== backup.mode)
      session.report.warnings.push(
        `Saving changed the mode of ${path} from ${backup.mode?.toString(8)} to ${mode.toString(8)}. Only its owner can set that back.`,
      );
  }

  /** Readies the journal for the new file. Returns what to call once that has taken the old one's place. */
  private prepare(identity: Identity, isFolderSynced: boolean = false): () => void {
    const { session, home, realPath } = this;
    const base = new Base(identity, this.format, this.text, undefined, this.mends);
    session.undo?.beforeReplacing(base, this.revision, this.epoch, home !== undefined);
    const switchJournal = home?.journal?.prepare(base);
    return () => {
      this.committed = true;
      // Renaming moves the change time.
      const stats = attempt(() => io.lstat(realPath));
      base.identity = { ...identity, stamp: { ...identity.stamp, ctimeMs: stats?.ctimeMs ?? UNKNOWN_TIME } };
      if (home) {
        Object.assign(home, { base, unsettled: false });
        session.noteRebased(base);
      }
      try {
        if (!isFolderSynced) syncFolderOf(realPath);
      } catch (error) {
        switchJournal?.(false);
        if (home && !session.context.inTransaction)
          session.quietly(() => session.buffer.MarkBufferAsEdited());
        throw error;
      }
      switchJournal?.(true);
      base.revision = this.revision;
      if (!home) this.moveHome(base);
      this.markSaved();
    };
  }

  private moveHome(base: Base): void {
    const { session, path, realPath } = this;
    const journal = session.settings.journal ? new Journal(session.siteOf(realPath), base) : undefined;
    try {
      session.discardJournal();
    } catch (error) {
      session.report.warnings.push((error as Error).message);
    }
    session.home?.lock?.release();
    session.home = { path, realPath, base, journal, lock: journal && this.lock };
    session.noteRebased(base);
  }

  private markSaved(): void {
    const { session } = this;
    session.holdsAutosave = false;
    if (session.format === this.format)
      session.quietly(() => session.buffer.MarkBufferAsUnedited(this.revision));
    session.checkBaseRevision(false);
    // A commit of several tidies all their journals at its end.
    if (this.conclude) attempt(() => this.journal?.removeSpent());
    else session.tidyJournal();
  }
}
