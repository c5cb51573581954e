import { erasers, HistoryLink, Malformed } from '../../../buffer/history/stored/index.js';
import { VipbufError } from '../../../buffer/index.js';
import { attempt, explain, failedWith } from '../../../storage/io.js';
import type { Base } from '../../../storage/journal/base.js';
import { fingerprintOf } from '../../../storage/store/identity.js';
import type { Saved } from '../../../storage/undo/state.js';
import { eraseUndoLog, undoPathOf } from '../../../storage/undo/undo-log.js';
import type { Found } from '../../../storage/undo/undo-log.js';
import type { UndoSettings } from '../options.js';
import type { Home, Session, StoredHistory } from '../session.js';
import { UndoWriter } from './writer.js';

/** The history keeps a copy of a file up to this size, to find what another program changes. */
export const MAX_COPIED_SIZE: number = 16 * 1024 * 1024;

/** What is known of the revision that has the file's text. */
export interface Anchor {
  readonly saved: Saved;
  /** Whether the base's text is that revision's. */
  readonly hasText: boolean;
}

/** Keeps a buffer's undo history in the state folder, in step with its journal and its saves. */
export class UndoFile implements StoredHistory {
  readonly link: HistoryLink;
  /** Set when the stored history could not be read for a reason that may pass. It is then left as it is. */
  isSuspended: boolean = false;
  private writer: UndoWriter | undefined;
  /** The file whose history `writer` writes. */
  private file: string | undefined;
  private firstEpoch: number = 0;
  /** The base that `anchor` belongs to. */
  private base: Base | undefined;
  private anchor: Anchor | undefined;
  private saving: { readonly base: Base; readonly saved: Saved } | undefined;
  private isDamaged: boolean = false;
  private hasFailed: boolean = false;

  constructor(
    private readonly session: Session,
    private readonly settings: UndoSettings,
  ) {
    this.link = new HistoryLink(session.buffer, (fault) => this.misfit(fault));
    erasers.set(session.buffer, (clear) => this.erase(clear));
    session.onRebase.add(() => this.followBase());
  }

  start(): void {
    this.base = this.session.home?.base;
    // A state that has the saved revision must be on disk before an outside edit can change that revision.
    if (this.anchor && (!this.anchor.saved.mark || !this.writer)) this.write(false);
  }

  get epoch(): number {
    return this.firstEpoch + this.link.outsideEdits;
  }

  /** Goes on with a stored history that the buffer now has. */
  resume(file: string, { log, state, damage }: Found, epoch: number, anchor: Anchor | undefined): void {
    this.firstEpoch = epoch;
    this.anchor = anchor;
    if (damage !== 'before' && !this.isDamaged) this.writerFor(file).resume(log, state);
  }

  /** Called when older steps cannot be read. */
  noteUnreadable(path: string, error: unknown): void {
    this.isDamaged = true;
    this.writer?.forget();
    if (error instanceof Malformed || failedWith(error, 'ENOENT')) this.warnOfDamage(path);
    else this.suspend(path, error);
  }

  warnOfDamage(path: string): void {
    this.warn(`Part of the undo history ${path} is damaged or gone. The steps in it and before it are lost.`);
  }

  suspend(path: string, error: unknown): void {
    this.isSuspended = true;
    const advice = 'It is left as it is, and gets no new steps until the file is opened again.';
    this.warn(explain(error, 'UNDO_FILE', `Cannot read the undo history ${path}`, advice).message);
  }

  beforeReplacing(base: Base, revision: number, epoch: number, isOwnFile: boolean): void {
    if (!isOwnFile) this.write(true);
    this.saving = { base, saved: describe(base, revision, epoch, true) };
    // Without a copy of the text, this note alone lets the history recognise the file after a power cut.
    if (isOwnFile) this.write(!isCopied(base));
  }

  /** It never throws: the text is safe without it, and the next write makes up for this one. */
  write(sync: boolean): void {
    const { home, context, settings, closed } = this.session;
    if (!home || closed || settings.readOnly || this.isSuspended || context.inTransaction) return;
    try {
      if (this.link.keepsSteps && this.mayWrite(home)) this.store(home, sync);
      this.hasFailed = false;
    } catch (cause) {
      if (this.hasFailed || this.isSuspended) return;
      this.hasFailed = true;
      const reason = cause instanceof VipbufError ? new Error(cause.message, { cause }) : cause;
      const advice = 'Undo still works while the file is open.';
      const error = explain(reason, 'UNDO_FILE', `Cannot write the undo history of ${home.path}`, advice);
      this.warn(error.message);
      // A listener may not run in the middle of a save.
      queueMicrotask(() => context.reportError(error));
    }
  }

  warn(warning: string): void {
    const { warnings } = this.session.report;
    if (!warnings.includes(warning)) warnings.push(warning);
  }

  /** A writer that was taken over must leave the history to the new one. */
  private mayWrite({ lock }: Home): boolean {
    return lock?.isHeld() ?? true;
  }

  private store(home: Home, sync: boolean): void {
    const { base, journal } = home;
    const writer = this.writerFor(home.realPath);
    this.followBase();
    if (!this.anchor && base.revision !== undefined && base.revision === this.link.saved)
      this.anchor = { saved: describe(base, base.revision, this.epoch, false), hasText: true };
    const { epoch, anchor } = this;
    const now = { epoch, journal: journal?.mark, saved: anchor?.saved, saving: this.saving?.saved };
    writer.write(
      { ...now, format: base.format, savedText: anchor?.hasText && isCopied(base) ? base.text : undefined },
      sync,
    );
  }

  /** Notes that a save or a revert has given the buffer another base. */
  private followBase(): void {
    const { base } = this.session.home ?? {};
    const { base: old, saving } = this;
    if (!base || base === old) return;
    this.base = base;
    if (old && old.format.lineEnding !== base.format.lineEnding) this.writer?.convertTo(base.format);
    let saved = saving?.base === base ? saving.saved : undefined;
    if (base.revision !== undefined) saved ??= describe(base, base.revision, this.epoch, false);
    this.anchor = saved && { saved, hasText: true };
    this.saving = undefined;
  }

  private writerFor(file: string): UndoWriter {
    if (this.writer && file === this.file) return this.writer;
    const { folder, limit } = this.settings;
    this.file = file;
    this.writer = new UndoWriter(undoPathOf(file, folder), this.link, limit, this);
    return this.writer;
  }

  private erase(clear: () => void): void {
    const { session } = this;
    const { home } = session;
    session.checkOpen('ClearUndoHistory');
    if (home && session.settings.readOnly) {
      throw new VipbufError(
        'READ_ONLY',
        `ClearUndoHistory cannot erase the stored history: ${home.path} was opened with readOnly. Open it for writing.`,
      );
    }
    if (home) {
      const writer = this.writerFor(home.realPath);
      try {
        if (home.lock) session.requireLock(home);
        eraseUndoLog(writer.path);
      } catch (cause) {
        throw explain(cause, 'UNDO_FILE', `Cannot erase the undo history ${writer.path}`, 'Try again.');
      }
    }
    clear();
    this.isSuspended = false;
    // With the journal's place on record, a recovery does not make steps of the edits before it.
    attempt(() => session.flush());
    this.write(true);
  }

  private misfit({ message }: Malformed): VipbufError {
    const warning = `The stored undo history of ${this.session.home?.path} is wrong: ${message}.`;
    this.warn(warning);
    return new VipbufError(
      'UNDO_FILE',
      `${warning} The text is unchanged. ClearUndoHistory() forgets the history.`,
    );
  }
}

function describe(base: Base, revision: number, epoch: number, wasWritten: boolean): Saved {
  const { identity, format, mends } = base;
  return {
    revision,
    epoch,
    file: fingerprintOf(identity),
    format,
    wasWritten,
    readsDifferently: mends.length > 0,
  };
}

function isCopied({ identity }: Base): boolean {
  return identity.whole && identity.stamp.size <= MAX_COPIED_SIZE;
}
