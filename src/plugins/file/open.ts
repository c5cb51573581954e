// The order of opening: claim, undo an interrupted save, choose a journal, load, replay.
import { dirname, resolve } from 'node:path';
import { check, VipbufError } from '../../buffer/index.js';
import type { Plugin, TextBuffer, TextBufferOptions } from '../../buffer/index.js';
import { cannotWriteThere, Claim } from '../../storage/claim.js';
import { attempt, close, explain, failedWith, io, syncFolderOf, withFile } from '../../storage/io.js';
import { Base } from '../../storage/journal/base.js';
import { Journal } from '../../storage/journal/journal.js';
import { Log } from '../../storage/journal/log.js';
import { findJournals } from '../../storage/journal/names.js';
import { itemsOf } from '../../storage/journal/reader.js';
import { chooseJournal, reject, resume } from '../../storage/journal/recovery.js';
import type { Recoverable, Report } from '../../storage/journal/recovery.js';
import { Replay } from '../../storage/journal/replay.js';
import type { Settings } from './options.js';
import { checkPath, realPathOf } from '../../storage/paths.js';
import { file, SESSION } from './plugin.js';
import { startAutosave } from './save/commands.js';
import { findBackup, loadIntact, settle } from '../../storage/save/in-place.js';
import { Session } from './session.js';
import { drain } from '../../storage/store/drain.js';
import type { Identity } from '../../storage/store/identity.js';
import { loadBytes } from '../../storage/store/load.js';

/** Makes the buffer, given the options that tie it to its file. */
export type MakeBuffer = (options: TextBufferOptions) => TextBuffer;

const newReport = (): Report => ({ warnings: [], setAside: undefined, lostBytes: 0 });

function attach(session: Session, make: MakeBuffer): void {
  const { loaded, spill } = session;
  const options = { source: loaded.source, spill, plugins: [file], readOnly: false, [SESSION]: session };
  make(options);
}

/** The caller's plugins come last, so that none can veto a recovery or answer it with edits of its own. */
function finish(session: Session, plugins: readonly Plugin[]): TextBuffer {
  const { buffer, settings } = session;
  if (settings.autosave !== undefined) startAutosave(session, settings.autosave);
  session.start();
  buffer.SetReadOnly(settings.readOnly);
  if (!Array.isArray(plugins)) check.fail('plugins', 'an array', plugins);
  for (const plugin of plugins) buffer.LoadAndExpandWith(plugin);
  return buffer;
}

export function openOnBytes(
  bytes: Buffer | number,
  settings: Settings,
  make: MakeBuffer,
  plugins: readonly Plugin[],
): TextBuffer {
  const loaded = typeof bytes === 'number' ? drain(bytes, settings) : loadBytes(bytes, settings);
  const session = new Session(settings, loaded, newReport());
  attach(session, make);
  return finish(session, plugins);
}

function createIfMissing(path: string): void {
  if (io.lstat(path)) return;
  io.mkdir(dirname(path));
  try {
    close(io.open(path, 'create', 0o666));
    syncFolderOf(path);
  } catch (error) {
    if (!failedWith(error, 'EEXIST')) throw error;
  }
}

function claimIfPossible(path: string, report: Report): Claim | undefined {
  try {
    return new Claim(path);
  } catch (error) {
    if (!cannotWriteThere(error)) throw error;
    report.warnings.push(explain(error, 'JOURNAL', `No journal can be kept beside ${path}`).message);
    return undefined;
  }
}

function replay(session: Session, { journal, section }: Recoverable): void {
  const { buffer } = session;
  session.recoveredAt = withFile(journal, 'read', (fd) =>
    new Replay(buffer, itemsOf(fd, section), session.spill, (format) => (session.format = format)).run(),
  );
  if (session.format !== session.loaded.format) buffer.MarkBufferAsEdited();
  session.recovered = section.commands > 0;
}

/** Whether a journal, though its checksums are right, asks for changes that cannot be made. */
function isNonsense(error: unknown): error is VipbufError {
  return error instanceof VipbufError && (error.code === 'OUT_OF_RANGE' || error.code === 'INVALID_ARGUMENT');
}

class Opening {
  private readonly report: Report = newReport();
  private realPath: string;
  private claim: Claim | undefined;
  private session: Session | undefined;

  constructor(
    private readonly path: string,
    private readonly settings: Settings,
    private readonly make: MakeBuffer,
  ) {
    this.realPath = path;
  }

  run(plugins: readonly Plugin[]): TextBuffer {
    try {
      return finish(this.open(), plugins);
    } catch (cause) {
      this.session?.release();
      this.claim?.release();
      throw explain(cause, 'OPEN_FAILED', `Cannot open ${this.path}`, this.adviceOn(cause));
    }
  }

  private open(): Session {
    const { settings, report } = this;
    const path = (this.realPath = realPathOf(this.path));
    if (settings.create) createIfMissing(path);
    if (settings.journal && io.lstat(path)?.isFile()) this.claim = claimIfPossible(path, report);
    else if (!settings.readOnly && findBackup(path)) this.claim = attempt(() => new Claim(path));
    const warning = this.claim && settle(path);
    if (warning) report.warnings.push(warning);
    if (!settings.journal) {
      this.claim?.release();
      this.claim = undefined;
    }
    const isWriter = this.claim !== undefined;
    const wanted = settings.journal || settings.previewRecovery;
    let recoverable = wanted ? this.withJournal(() => chooseJournal(path, isWriter, report)) : undefined;
    let session = this.load(recoverable);
    try {
      this.withJournal(() => recoverable && replay(session, recoverable));
    } catch (error) {
      if (!recoverable || !isNonsense(error)) throw error;
      session.release();
      reject(recoverable.journal, `its changes do not fit the text (${error.message})`, isWriter, report);
      session = this.load((recoverable = undefined));
    }
    const base = new Base(
      session.loaded.identity as Identity,
      session.loaded.format,
      session.loaded.source,
      0,
    );
    const journal = settings.journal ? this.withJournal(() => this.journalFor(base, recoverable)) : undefined;
    session.home = { path: resolve(this.path), realPath: path, base, claim: this.claim, journal };
    return session;
  }

  private load(recoverable: Recoverable | undefined): Session {
    const options = { ...this.settings, format: recoverable?.section.header.format };
    this.session = new Session(this.settings, loadIntact(this.realPath, options), this.report);
    attach(this.session, this.make);
    return this.session;
  }

  private journalFor(base: Base, recoverable: Recoverable | undefined): Journal {
    const { realPath, claim } = this;
    if (!recoverable) return new Journal(realPath, base);
    base.sha256 = recoverable.section.fingerprint.sha256;
    const log = new Log(realPath, recoverable.journal, recoverable.section.mark);
    const journal = new Journal(realPath, base, log);
    if (!claim) return journal;
    resume(log, recoverable, this.report);
    if (recoverable.section.commands === 0) {
      journal.restart();
      journal.flush();
    }
    return journal;
  }

  private withJournal<T>(work: () => T): T {
    try {
      return work();
    } catch (cause) {
      if (failedWith(cause, 'ENOENT', 'ENOTDIR')) throw cause;
      throw explain(
        cause,
        'JOURNAL',
        `Cannot recover from the journal of ${this.path}`,
        'Open it with readOnly to leave that alone.',
      );
    }
  }

  private adviceOn(cause: unknown): string {
    if (!failedWith(cause, 'ENOENT')) return '';
    const journal = attempt(() => findJournals(this.realPath)[0]);
    const unsaved = journal
      ? ` Its journal ${journal} holds unsaved work, which "vipbuf recover" shows.`
      : '';
    return `Check the path, or open it with { create: true }.${unsaved}`;
  }
}

export function openOnFile(
  path: string,
  settings: Settings,
  make: MakeBuffer,
  plugins: readonly Plugin[],
): TextBuffer {
  return new Opening(checkPath(path), settings, make).run(plugins);
}
