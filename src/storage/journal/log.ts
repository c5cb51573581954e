import { basename, dirname } from 'node:path';
import { storedInodeOf } from '../inode.js';
import { attempt, close, io, patiently, readAt, remove, syncFolderOf, withFile, writeAt } from '../io.js';
import { sidecarOf } from '../paths.js';
import { ownStemOf, standInFor } from '../state-folder.js';
import type { Site } from '../state-folder.js';
import { journalPathsOf, usualNameOf } from './names.js';
import { encodeRecord, firstLineOf, readFirstLine, readRecords } from './records.js';
import type { JournalRecord, Mark } from './records.js';

const WRITE_SIZE = 256 * 1024;
/** The digits of the first record's checksum. That record has a random salt, so they tell journals apart. */
const HEAD_DIGITS = 8;

function writeRecords(
  fd: number,
  { end, checksum }: Mark,
  records: Iterable<JournalRecord>,
  beforeWrite: (bytes: Buffer, at: number) => void,
): Mark {
  let lines: Buffer[] = [];
  let written = end;
  const write = (): void => {
    const bytes = Buffer.concat(lines);
    beforeWrite(bytes, written);
    writeAt(fd, bytes, written);
    lines = [];
    written = end;
  };
  for (const record of records) {
    const stamped = 'base' in record ? { ...record, inode: storedInodeOf(io.fstat(fd)) } : record;
    const encoded = encodeRecord(stamped, checksum);
    checksum = encoded.checksum;
    lines.push(encoded.line);
    end += encoded.line.length;
    if (end - written >= WRITE_SIZE) write();
  }
  write();
  return { end, checksum };
}

/** Writes a journal under a temporary name and syncs it, so that no half of one ever has a journal's name. */
function draft<T>(
  file: string,
  stem: string,
  records: Iterable<JournalRecord>,
  publish: (draft: string, mark: Mark, head: Buffer) => T,
): T {
  const path = sidecarOf(stem, 'log');
  const firstLine = firstLineOf(basename(file));
  let head = firstLine;
  remove(path);
  try {
    const mark = withFile(path, 'create', (fd) => {
      writeAt(fd, firstLine, 0);
      const written = writeRecords(fd, { end: firstLine.length, checksum: 0 }, records, (bytes, at) => {
        if (at === firstLine.length) head = Buffer.concat([firstLine, bytes.subarray(0, HEAD_DIGITS)]);
      });
      io.sync(fd);
      return written;
    });
    return publish(path, mark, head);
  } finally {
    attempt(() => remove(path));
  }
}

/** Gives a draft the first of the journal's names that is free. Unlike a rename, a link replaces nothing. */
function name(stem: string, path: string): string {
  const names = journalPathsOf(stem);
  for (const candidate of names) {
    try {
      io.link(path, candidate);
    } catch {
      if (io.lstat(candidate)) continue;
      // File systems without links refuse them with all sorts of errors.
      io.rename(path, candidate);
    }
    return candidate;
  }
  throw new Error(`other files have all the names that it could have: ${names.join(', ')}`);
}

function* recordsBetween(fd: number, start: number, end: number): Generator<JournalRecord> {
  for (const each of readRecords(fd, start)) {
    yield each.record;
    if (each.end >= end) return;
  }
  throw new Error('the journal changed while it was read');
}

/** A journal on disk. What this writer left past `mark` does not count, and is cut off by its next write. */
export class Log {
  /** The most bytes that it can have unless another writer has added some. */
  private reach: number;

  private constructor(
    private readonly site: Site,
    public path: string,
    public mark: Mark,
    /** Its first bytes. */
    private head: Buffer,
  ) {
    this.reach = mark.end;
  }

  /** The caller must sync the folder. */
  static create(site: Site, records: Iterable<JournalRecord>): Log {
    const stem = ownStemOf(site);
    return draft(site.path, stem, records, (path, mark, head) => new Log(site, name(stem, path), mark, head));
  }

  /** Goes on with a journal that was replayed up to `mark`. */
  static open(site: Site, path: string, mark: Mark): Log {
    return withFile(path, 'read', (fd) => {
      const length = (readFirstLine(fd)?.end ?? 0) + HEAD_DIGITS;
      const log = new Log(site, path, mark, readAt(fd, Buffer.allocUnsafe(length), 0));
      log.reach = io.fstat(fd).size;
      return log;
    });
  }

  /** Whether somebody deleted it, replaced it, cut it short or added to it. */
  isGone(): boolean {
    return this.size() < this.mark.end;
  }

  /** Deletes it, unless another file has taken its name or another writer has added to it. */
  remove(): void {
    if (this.size() > 0) remove(this.path);
  }

  /** Appends and syncs. The records count once the mark that this returns is made `mark`. */
  write(records: Iterable<JournalRecord>): Mark {
    return withFile(this.path, 'update', (fd) => {
      const size = this.sizeOf(fd);
      if (size < this.mark.end) throw new Error(`another program has written ${this.path}`);
      if (size > this.mark.end) io.truncate(fd, this.mark.end);
      const mark = writeRecords(fd, this.mark, records, (bytes, at) => (this.reach = at + bytes.length));
      io.sync(fd);
      return mark;
    });
  }

  /** Leaves out all before the section that starts at `start`. The caller must sync the folder. */
  dropBefore(start: number): void {
    const old = io.open(this.path, 'read');
    let isOpen = true;
    try {
      draft(this.site.path, this.stem, recordsBetween(old, start, this.mark.end), (path, mark, head) => {
        // Windows does not rename over an open file.
        isOpen = false;
        close(old);
        patiently(() => io.rename(path, this.path));
        Object.assign(this, { mark, head, reach: mark.end });
      });
    } finally {
      if (isOpen) close(old);
    }
  }

  /** Gives it a live journal's name, in the state folder if there is one on the same file system. */
  moveIntoPlace(): void {
    const from = this.path;
    const moveTo = (stem: string): void => {
      const names = journalPathsOf(stem);
      const free = names.includes(from) ? from : names.find((each) => !io.lstat(each));
      if (free === undefined) throw new Error(`other files have all the names that ${from} could have`);
      if (free !== from) patiently(() => io.rename(from, free));
      this.path = free;
    };
    if (this.site.stateFolder !== undefined) attempt(() => moveTo(ownStemOf(this.site)));
    if (this.path !== usualNameOf(this.path)) moveTo(this.stem);
    syncFolderOf(this.path);
    if (dirname(from) !== dirname(this.path)) syncFolderOf(from);
  }

  /** The path that its name is made from. A writer with other settings may have begun it. */
  private get stem(): string {
    const { path } = this.site;
    return journalPathsOf(path).includes(usualNameOf(this.path))
      ? path
      : standInFor(path, dirname(this.path));
  }

  private size(): number {
    return io.lstat(this.path)?.isFile() ? withFile(this.path, 'read', (fd) => this.sizeOf(fd)) : 0;
  }

  /** Its bytes on disk: none if it is no longer this writer's alone. A new file often gets a deleted one's inode. */
  private sizeOf(fd: number): number {
    const { size } = io.fstat(fd);
    const isOwn = size <= this.reach && readAt(fd, Buffer.allocUnsafe(this.head.length), 0).equals(this.head);
    return isOwn ? size : 0;
  }
}
