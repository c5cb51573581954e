// The order of opening: lock, undo an interrupted save, choose a journal, load, restore the history, replay.
import { dirname, resolve } from 'node:path';
import { check, VipbufError } from '../../buffer/index.js';
import type { BufferWith, Plugin, TextBuffer, TextBufferOptions } from '../../buffer/index.js';
import { attempt, close, explain, failedWith, io, syncFolderOf, withFile } from '../../storage/io.js';
import { Base } from '../../storage/journal/base.js';
import { Journal } from '../../storage/journal/journal.js';
import { Log } from '../../storage/journal/log.js';
import { findJournals } from '../../storage/journal/names.js';
import { itemsOf } from '../../storage/journal/reader.js';
import { chooseJournal, examine, originOf, reject, resume } from '../../storage/journal/recovery.js';
import type { Recoverable, Report } from '../../storage/journal/recovery.js';
import type { Item } from '../../storage/journal/records.js';
import { Replay } from '../../storage/journal/replay.js';
import { cannotWriteThere, Lock } from '../../storage/lock/lock.js';
import type { Settings } from './options.js';
import { checkPath, realPathOf } from '../../storage/paths.js';
import type { FilePath } from '../../storage/paths.js';
import { file, SESSION } from './index.js';
import { startAutosave } from './save/commands.js';
import { isUnsettled, loadIntact, settle } from '../../storage/save/settle.js';
import type { Site } from '../../storage/state-folder.js';
import { disposeWith } from './dispose.js';
import { Session } from './session.js';
import { Restoration } from './undo/restore.js';
import { UndoFile } from './undo/undo-file.js';
import { drain } from '../../storage/store/drain.js';
import { sha256OfFile } from '../../storage/store/identity.js';
import type { Identity } from '../../storage/store/identity.js';
import { loadBytes } from '../../storage/store/load.js';

/** Makes the buffer, given the options that tie it to its file. */
export type MakeBuffer = (options: TextBufferOptions) => TextBuffer;

const newReport = (): Report => ({ warnings: [], setAside: undefined, lostBytes: 0 });

function attach(session: Session, make: MakeBuffer): void {
  const { loaded, spill } = session;
  const options = { source: loaded.source, spill, plugins: [file], readOnly: false, [SESSION]: session };
  const buffer = make(options) as BufferWith<[typeof file]>;
  disposeWith(buffer, () => buffer.Close());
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
  if (settings.undo) session.undo = new UndoFile(session, settings.undo);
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

function lockIfPossible(site: Site, takeOver: boolean, report: Report): Lock | undefined {
  try {
    return new Lock(site, takeOver);
  } catch (error) {
    if (!cannotWriteThere(error)) throw error;
    const where = site.stateFolder === undefined ? `beside ${site.path}` : `in ${site.stateFolder}`;
    report.warnings.push(explain(error, 'JOURNAL', `No journal can be kept ${where}`).message);
    return undefined;
  }
}

/** A copied journal may hold anybody's edits, such as those that were committed by mistake. */
function noteOrigin(session: Session, recoverable: Recoverable): void {
  const origin = originOf(recoverable);
  session.holdsAutosave = origin !== 'here';
  if (origin === 'here' || (origin === 'copied' && session.settings.autosave === undefined)) return;
  session.report.warnings.push(
    `The journal ${recoverable.journal} is a copy: it was not written in this folder. Check the recovered edits. Only an explicit save writes them to the file.`,
  );
}

/** Calls `run` between two commands, when `count` of them have been replayed. */
function* pausingAfter(items: Iterable<Item>, count: number, run: () => void): Generator<Item, void, void> {
  if (count === 0) run();
  for (const item of items) {
    yield item;
    if (item === null && --count === 0) run();
  }
}

function replay(session: Session, recoverable: Recoverable, restoration: Restoration | undefined): void {
  const { buffer } = session;
  const { journal, section } = recoverable;
  const known = restoration?.commandsKnownIn(recoverable);
  const itemsIn = (fd: number): Iterator<Item, void, void> =>
    restoration
      ? pausingAfter(itemsOf(fd, section), known ?? 0, () => restoration.attach(known !== undefined))
      : itemsOf(fd, section);
  session.recoveredAt = withFile(journal, 'read', (fd) =>
    new Replay(buffer, itemsIn(fd), session.spill, (format) => (session.format = format)).run(),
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
  private site: Site;
  private lock: Lock | undefined;
  private session: Session | undefined;
  private restoration: Restoration | undefined;
  /** The buffer's revision when it had just the file's text. */
  private firstRevision: number = 0;

  constructor(
    private readonly path: string,
    private readonly settings: Settings,
    private readonly make: MakeBuffer,
  ) {
    this.site = { path, stateFolder: settings.stateFolder };
  }

  run(plugins: readonly Plugin[]): TextBuffer {
    try {
      return finish(this.open(), plugins);
    } catch (cause) {
      this.session?.release();
      this.lock?.release();
      throw explain(cause, 'OPEN_FAILED', `Cannot open ${this.path}`, this.adviceOn(cause));
    }
  }

  private open(): Session {
    const { settings, report } = this;
    const path = realPathOf(this.path);
    const site = (this.site = { ...this.site, path });
    if (settings.create) createIfMissing(path);
    if ((settings.journal || settings.takeOver) && io.lstat(path)?.isFile())
      this.lock = lockIfPossible(site, settings.takeOver, report);
    else if (!settings.readOnly && isUnsettled(path)) this.lock = attempt(() => new Lock(site));
    const warning = this.lock && settle(site, 'opening', settings.takeOver);
    if (warning) report.warnings.push(warning);
    if (!settings.journal) {
      this.lock?.release();
      this.lock = undefined;
    }
    const isWriter = this.lock !== undefined;
    const wanted = settings.journal || settings.previewRecovery;
    let recoverable = wanted
      ? this.withJournal(() => chooseJournal(site, isWriter, settings.force, report))
      : undefined;
    let session = this.load(recoverable);
    try {
      this.withJournal(() => recoverable && replay(session, recoverable, this.restoration));
    } catch (error) {
      if (!recoverable || !isNonsense(error)) throw error;
      session.release();
      reject(recoverable.journal, `its changes do not fit the text (${error.message})`, isWriter, report);
      session = this.load((recoverable = undefined));
    }
    this.withJournal(() => recoverable?.section.commands && noteOrigin(session, recoverable));
    const { restoration } = this;
    if (!recoverable) restoration?.attach(false);
    const base = new Base(
      session.loaded.identity as Identity,
      session.loaded.format,
      session.loaded.source,
      restoration?.isAttached ? restoration.baseRevision : this.firstRevision,
    );
    const journal = settings.journal ? this.withJournal(() => this.journalFor(base, recoverable)) : undefined;
    session.home = { path: resolve(this.path), realPath: path, base, lock: this.lock, journal };
    return session;
  }

  private load(recoverable: Recoverable | undefined): Session {
    const { settings, report } = this;
    const { path } = this.site;
    let loaded = loadIntact(
      path,
      { ...settings, format: recoverable?.section.header.format },
      report.warnings,
    );
    const restoration = (this.restoration = settings.undo && new Restoration(path, settings, settings.undo));
    const format = restoration?.recognize(loaded);
    if (restoration && format && !recoverable) {
      loaded.source.store.release();
      restoration.recognize((loaded = loadIntact(path, { ...settings, format })));
    }
    this.session = new Session(settings, loaded, report);
    attach(this.session, this.make);
    this.firstRevision = this.session.buffer.GetRevision();
    restoration?.begin(this.session);
    return this.session;
  }

  private journalFor(base: Base, recoverable: Recoverable | undefined): Journal {
    const { site, lock } = this;
    if (!recoverable) return new Journal(site, base);
    base.sha256 = recoverable.section.fingerprint.sha256;
    const log = Log.open(site, recoverable.journal, recoverable.section.mark);
    const journal = new Journal(site, base, log);
    if (!lock) return journal;
    resume(log, recoverable, this.report);
    // What is flushed from now on must come back without being forced again.
    if (this.settings.force && !examine(log.path, site.path).section)
      journal.noteHash(withFile(site.path, 'read', (fd) => sha256OfFile(fd, base.identity.stamp.size)));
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
    const journal = attempt(() => findJournals(this.site)[0]);
    const unsaved = journal
      ? ` Its journal ${journal} holds unsaved work, which "vipbuf recover" shows.`
      : '';
    return `Check the path, or open it with { create: true }.${unsaved}`;
  }
}

export function openOnFile(
  path: FilePath,
  settings: Settings,
  make: MakeBuffer,
  plugins: readonly Plugin[],
): TextBuffer {
  return new Opening(checkPath(path), settings, make).run(plugins);
}
