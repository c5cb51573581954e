import type { Change } from '../../buffer/index.js';
import type { Format } from '../encoding/format.js';
import { attempt, syncFolderOf } from '../io.js';
import type { Site } from '../state-folder.js';
import type { Base } from './base.js';
import { Log } from './log.js';
import type { Entry, Mark } from './records.js';

/** This much may wait for a flush: about 65,000 keystrokes, or as many characters as this. */
const MOST_PENDING_ENTRIES = 256 * 1024;
const MOST_PENDING_UNITS = 4 * 1024 * 1024;

/** The changes since a file was loaded or saved: those on disk, and those that wait for a flush. */
export class Journal {
  private pending: Entry[] = [];
  private pendingUnits: number = 0;
  /** The changes since a save took its snapshot, flushed or not. They will follow the saved file. */
  private carried: Entry[] | undefined;
  /** A journal that has nothing left to recover, and is yet to be deleted. */
  private spent: Log | undefined;
  /** Journals that were made or deleted, and whose folders are yet to be synced. */
  private readonly unsynced: Set<string> = new Set();
  /** Until the folder is synced, a power cut may bring back the file before the save, which needs the old journal. */
  private saveMayBeUndone: boolean = false;

  constructor(
    private readonly site: Site,
    private base: Base,
    private log: Log | undefined = undefined,
  ) {}

  get path(): string | undefined {
    return this.log?.path;
  }

  get isFlushed(): boolean {
    return this.pending.length === 0 && !this.spent && this.unsynced.size === 0 && !this.saveMayBeUndone;
  }

  /** Where the journal on disk ends, if it holds every change. */
  get mark(): Mark | undefined {
    return this.pending.length === 0 ? this.log?.mark : undefined;
  }

  get isFull(): boolean {
    return this.pending.length > MOST_PENDING_ENTRIES || this.pendingUnits > MOST_PENDING_UNITS;
  }

  /** Notes one command. This is all that a keystroke pays. */
  note(changes: readonly Change[]): void {
    const { pending } = this;
    const start = pending.length;
    for (const change of changes) {
      const text = change.snapshot ?? change.insert;
      if (typeof text === 'string') this.pendingUnits += text.length;
      pending.push(change.from, change.to, text);
    }
    pending.push(null);
    if (this.carried) for (let at = start; at < pending.length; at++) this.carried.push(pending[at]);
  }

  noteFormat(format: Format): void {
    this.pending.push({ format }, null);
    this.carried?.push({ format }, null);
  }

  /** If this throws, the changes still wait, and nothing is written twice by trying again. */
  flush(): void {
    if (this.saveMayBeUndone) syncFolderOf(this.site.path);
    this.saveMayBeUndone = false;
    this.removeSpent();
    if (this.pending.length > 0) {
      if (this.log) {
        this.log.mark = this.log.write(this.base.records(this.pending));
      } else {
        this.log = Log.create(this.site, this.base.section(this.pending, 0));
        this.unsynced.add(this.log.path);
      }
      this.setPending([]);
    }
    for (const path of this.unsynced) syncFolderOf(path);
    this.unsynced.clear();
  }

  /** The first step of a flush. Taken for many files first, it leaves their syncs of a folder little to do. */
  removeSpent(): void {
    if (this.saveMayBeUndone) return;
    this.spent?.remove();
    this.spent = undefined;
  }

  /** Whether what was flushed has been deleted or added to by somebody else. */
  isGone(): boolean {
    return this.log?.isGone() ?? false;
  }

  /** Forgets all changes but `entries`. The next flush deletes the journal on disk. */
  restart(base: Base = this.base, entries: Entry[] = []): void {
    this.base = base;
    this.setPending(entries);
    if (!this.log) return;
    this.spent = this.log;
    this.unsynced.add(this.log.path);
    this.log = undefined;
  }

  beginSave(): void {
    this.carried = [];
  }

  /** Ends a save, well or not, and returns the changes that were made during it. */
  endSave(): Entry[] {
    const { carried = [] } = this;
    this.carried = undefined;
    return carried;
  }

  /** Lets the journal know its file by its bytes alone, as a restored file has another time. */
  noteHash(sha256: string): void {
    this.base.sha256 = sha256;
    if (this.log && !this.log.isGone()) this.log.mark = this.log.write([{ sha256 }]);
  }

  /**
   * Adds a section for the file that is about to replace the base, so that a crash at any moment finds
   * one that fits. Returns what to call once it has, with whether the folder has been synced since.
   */
  prepare(next: Base): (folderSynced: boolean) => void {
    const { log, carried = [] } = this;
    let mark: Mark | undefined;
    if (log && carried.length === 0) {
      // The section only says that the save covers all. A journal that cannot be written must not stop the save.
      mark = attempt(() => log.write([next.section([], 0).next().value]));
    } else if (log && !log.isGone()) {
      mark = log.write(next.section(carried, carried.filter((entry) => entry === null).length));
    }
    return (folderSynced) => {
      this.saveMayBeUndone = !folderSynced;
      if (!log || !mark || carried.length === 0) return this.restart(next, carried);
      const start = log.mark.end;
      log.mark = mark;
      this.base = next;
      this.setPending([]);
      if (!folderSynced) return;
      attempt(() => log.dropBefore(start));
      this.unsynced.add(log.path);
    };
  }

  private setPending(entries: Entry[]): void {
    this.pending = entries;
    this.pendingUnits = 0;
  }
}
