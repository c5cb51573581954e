// Gives several files their staged bytes, all or none, also across a kill or a power cut:
//
//   link a record and the old bytes beside each file, sync | rename each, sync | add "done", sync | clear up
//   ------------------------ the next open takes it back -------------------------------------->|<- finishes it
//
// Each sync is one round for all files, and each folder is synced once a round. The record also locks its
// file: a writer that finds it is refused, and `check` looks for writers only once all records are there.
import { basename } from 'node:path';
import { VipbufError } from '../../../buffer/index.js';
import { attempt, close, explain, failedWith, io, patiently, randomTag } from '../../io.js';
import { remove, withFile, writeAt } from '../../io.js';
import { runNow } from '../../steps.js';
import { retire } from '../backup.js';
import type { Backup } from '../backup.js';
import { backUp, overwrite, restore } from '../in-place.js';
import type { BackupListener } from '../in-place.js';
import { renameOver } from '../stage.js';
import type { Staged } from '../stage.js';
import { DONE, encode, failed, oldLinkOf, recordOf, running, thisThread, unsayDone } from './record.js';
import type { Entry, Plan } from './record.js';
import { settleCommit, takeBack } from './recovery.js';
import { deleting, runRounds, syncAll, syncing } from './sync-all.js';
import type { Rounds } from './sync-all.js';

/** One file of a commit, and what its saver does at each stage. A throw from any of these takes all back. */
export interface Participant extends Staged {
  /** Whether there is no file yet. */
  readonly isNew?: boolean;
  /** Throws if the file may not be replaced. No file has been touched yet. */
  check(): void;
  /** The file is about to get a second name, which moves its change time. */
  beforeLink?(): void;
  /** Watches the backup of a file that is overwritten. */
  backupListener?(): BackupListener;
  /** All files have their new bytes, but not yet for good. */
  prepare?(): void;
}

interface Part {
  readonly file: Participant;
  readonly entry: Entry;
  hasRecord?: boolean;
  hasOldLink?: boolean;
  isReplaced?: boolean;
  backup?: Backup;
}

function createRecord(path: string, bytes: Buffer): void {
  const fd = io.open(recordOf(path), 'create', 0o644);
  try {
    // The next to open one of the files may be another of its users.
    attempt(() => io.chmod(fd, 0o644));
    writeAt(fd, bytes, 0);
  } catch (error) {
    attempt(() => io.unlink(recordOf(path)));
    throw error;
  } finally {
    close(fd);
  }
}

/** Says false where there are no hard links: file systems refuse them with all sorts of errors. */
function link(from: string, to: string): boolean {
  try {
    io.link(from, to);
    return true;
  } catch (error) {
    if (failedWith(error, 'EEXIST')) throw error;
    return false;
  }
}

/** Makes a name, and if that is taken, tries once more after `clear`. */
function orAfter<T>(make: () => T, clear: () => void): T {
  try {
    return make();
  } catch (error) {
    if (!failedWith(error, 'EEXIST')) throw error;
    clear();
    return make();
  }
}

class Commit {
  private readonly tag: string = randomTag();
  private readonly parts: Part[] = [];
  private readonly first: string;
  private readonly unsynced: string[] = [];
  /** The file that is being worked on, for errors. */
  private path: string;
  private recordSize: number = 0;
  private maySayDone: boolean = false;

  constructor(private readonly files: readonly Participant[]) {
    this.path = this.first = files[0].path;
  }

  *run(): Rounds {
    running.add(this.tag);
    try {
      yield* this.replaceAll();
    } catch (cause) {
      const error = explain(cause, 'SAVE_FAILED', `Cannot save ${this.path}`);
      throw new VipbufError(error.code, `${error.message} ${this.rollBack()}`, { cause });
    } finally {
      running.delete(this.tag);
    }
  }

  private each(work: (part: Part) => void): void {
    for (const part of this.parts) {
      this.path = part.file.path;
      work(part);
    }
  }

  private *replaceAll(): Rounds {
    const { files, unsynced } = this;
    const paths = files.map(({ path }) => path);
    for (const file of files) this.parts.push({ file, entry: this.entryOf(file) });
    const plan = { owner: thisThread(), first: this.first, files: this.parts.map(({ entry }) => entry) };
    this.each((part) => this.mark(part, plan));
    this.each(({ file }) => file.check());
    this.each((part) => this.linkOld(part));
    yield syncing(
      [...files.filter((file) => file.unsynced).map((file) => file.temporary), ...unsynced],
      paths,
    );
    this.each((part) => this.replace(part));
    yield syncing([], paths);
    this.each(({ file }) => file.prepare?.());
    withFile(recordOf(this.first), 'update', (fd) => {
      this.maySayDone = true;
      writeAt(fd, Buffer.from(DONE), this.recordSize);
      io.sync(fd);
    });
    yield* this.finish();
  }

  private entryOf({ path, temporary, isNew }: Participant): Entry {
    this.path = path;
    const status = io.lstat(temporary);
    if (!status) throw new Error(`its new bytes in ${temporary} are gone`);
    const { size, mtimeMs } = status;
    return { path, temporary: basename(temporary), size, mtimeMs, ...(isNew && { isNew }) };
  }

  private mark(part: Part, plan: Plan): void {
    const { path } = part.file;
    const isFirst = part === this.parts[0];
    const make = (): void => {
      if (!isFirst && link(recordOf(this.first), recordOf(path))) return;
      const bytes = encode(this.tag, isFirst ? plan : { ...plan, files: [part.entry] });
      createRecord(path, bytes);
      this.unsynced.push(recordOf(path));
      if (isFirst) this.recordSize = bytes.length;
    };
    orAfter(make, () => settleCommit(path));
    part.hasRecord = true;
  }

  private linkOld(part: Part): void {
    const { file } = part;
    if (file.inPlace || file.isNew) return;
    const old = oldLinkOf(file.path);
    file.beforeLink?.();
    part.hasOldLink = orAfter(
      () => link(file.path, old),
      () => remove(old),
    );
  }

  private replace(part: Part): void {
    const { file } = part;
    if ((part.hasOldLink || file.isNew) && (part.isReplaced = renameOver(file))) return;
    if (part.hasOldLink) remove(oldLinkOf(file.path));
    part.hasOldLink = false;
    part.backup = runNow(backUp(file, file.backupListener?.()));
    runNow(overwrite(file.path, file.temporary, part.backup.mode));
  }

  private *finish(): Rounds {
    try {
      yield deleting(this.parts.filter((part) => part.hasOldLink).map(({ file }) => oldLinkOf(file.path)));
      for (const { file, backup } of this.parts) {
        if (!backup) continue;
        retire(file.path, backup);
        attempt(() => remove(file.temporary));
      }
      // A backup that came back would undo its save.
      const overwritten = this.parts.filter((part) => part.backup).map(({ file }) => file.path);
      yield syncing([], overwritten);
      this.removeRecords();
    } catch {
      // The records stay, and the next open does the rest.
    }
  }

  private removeRecords(): void {
    for (const { file, hasRecord } of this.parts.toReversed())
      if (hasRecord) patiently(() => io.unlink(recordOf(file.path)));
  }

  /** Returns the outcome as a sentence. */
  private rollBack(): string {
    const next = 'The next open of any of the files';
    if (this.maySayDone) failed.add(this.tag);
    if (this.maySayDone && !attempt(() => (unsayDone(this.first), true)))
      return `${next} finishes the save or rolls it back.`;
    const changed = this.parts.filter((part) => part.isReplaced || part.backup);
    const putBack = ({ entry, backup }: Part): boolean =>
      backup ? (restore(entry.path, backup), true) : takeBack(entry) === undefined;
    const stuck = changed.filter((part) => !attempt(() => putBack(part))).map(({ file }) => file.path);
    if (stuck.length > 0) return `These could not be put back: ${stuck.join(', ')}. ${next} tries again.`;
    attempt(() => {
      for (const { file, hasOldLink } of this.parts) if (hasOldLink) remove(oldLinkOf(file.path));
      const paths = changed.map(({ file }) => file.path);
      syncAll([], paths);
      for (const { temporary } of this.files) attempt(() => remove(temporary));
      this.removeRecords();
    });
    return 'No file was changed.';
  }
}

/** Replaces all the files or none, and removes their temporary files either way. */
export function* committing(files: readonly Participant[]): Rounds {
  if (files.length > 0) yield* new Commit(files).run();
}

export function commitAll(files: readonly Participant[]): void {
  runRounds(committing(files));
}
