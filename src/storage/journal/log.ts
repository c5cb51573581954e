import { basename } from 'node:path';
import { attempt, failedWith, io, remove, withFile, writeAt } from '../io.js';
import { sidecarOf } from '../paths.js';
import { blocksOf } from '../store/identity.js';
import { journalPathsOf } from './names.js';
import { encodeRecord, firstLineOf, readFirstLine } from './records.js';
import type { JournalRecord, Mark } from './records.js';

const WRITE_SIZE = 256 * 1024;

function writeRecords(fd: number, { end, checksum }: Mark, records: Iterable<JournalRecord>): Mark {
  let lines: Buffer[] = [];
  let written = end;
  const write = (): void => {
    writeAt(fd, Buffer.concat(lines), written);
    lines = [];
    written = end;
  };
  for (const record of records) {
    const encoded = encodeRecord(record, checksum);
    checksum = encoded.checksum;
    lines.push(encoded.line);
    end += encoded.line.length;
    if (end - written >= WRITE_SIZE) write();
  }
  write();
  return { end, checksum };
}

/** Writes a journal under a temporary name and syncs it, so that no half of one ever has a journal's name. */
function draft<T, R>(
  file: string,
  write: (fd: number, start: number) => T,
  publish: (draft: string, result: T) => R,
): R {
  const path = sidecarOf(file, 'log');
  remove(path);
  try {
    const result = withFile(path, 'create', (fd) => {
      const firstLine = firstLineOf(basename(file));
      writeAt(fd, firstLine, 0);
      const written = write(fd, firstLine.length);
      io.sync(fd);
      return written;
    });
    return publish(path, result);
  } finally {
    attempt(() => remove(path));
  }
}

/** Gives a draft the first of the journal's names that is free. Unlike a rename, a link replaces nothing. */
function name(file: string, path: string): string {
  const names = journalPathsOf(file);
  for (const candidate of names) {
    try {
      io.link(path, candidate);
      return candidate;
    } catch (error) {
      if (!failedWith(error, 'EEXIST', 'EPERM', 'ENOTSUP', 'ENOSYS')) throw error;
      if (io.lstat(candidate)) continue;
      // This file system has no links.
      io.rename(path, candidate);
      return candidate;
    }
  }
  throw new Error(`other files have all the names that it could have: ${names.join(', ')}`);
}

/** A journal on disk. What lies past `mark` does not count, and is cut off by the next write. */
export class Log {
  constructor(
    private readonly file: string,
    readonly path: string,
    public mark: Mark,
  ) {}

  /** The caller must sync the folder. */
  static create(file: string, records: Iterable<JournalRecord>): Log {
    return draft(
      file,
      (fd, end) => writeRecords(fd, { end, checksum: 0 }, records),
      (path, mark) => new Log(file, name(file, path), mark),
    );
  }

  /** Whether somebody deleted it, replaced it or cut it short. */
  isGone(): boolean {
    return this.size() < this.mark.end;
  }

  /** Deletes it, but not another file that has taken its name. */
  remove(): void {
    if (this.size() > 0) io.unlink(this.path);
  }

  /** Appends and syncs. The records count once the mark that this returns is made `mark`. */
  write(records: Iterable<JournalRecord>): Mark {
    return withFile(this.path, 'update', (fd) => {
      if (!this.isOwn(fd)) throw new Error(`another file has taken the place of ${this.path}`);
      if (io.fstat(fd).size > this.mark.end) io.truncate(fd, this.mark.end);
      const mark = writeRecords(fd, this.mark, records);
      io.sync(fd);
      return mark;
    });
  }

  /** Leaves out all before the section that starts at `start`. The caller must sync the folder. */
  dropBefore(start: number): void {
    const { end, checksum } = this.mark;
    draft(
      this.file,
      (fd, at) =>
        withFile(this.path, 'read', (old) => {
          for (const [bytes, from] of blocksOf(old, end, start)) writeAt(fd, bytes, at + from - start);
          return at + end - start;
        }),
      (path, newEnd) => {
        io.rename(path, this.path);
        this.mark = { end: newEnd, checksum };
      },
    );
  }

  /** Its bytes on disk: none if its name is now another file's. */
  private size(): number {
    const stats = io.lstat(this.path);
    return stats?.isFile() && withFile(this.path, 'read', (fd) => this.isOwn(fd)) ? stats.size : 0;
  }

  /** Once a journal is deleted, its name is free for that of `a.md` beside `a.txt`, often with the same inode. */
  private isOwn(fd: number): boolean {
    return readFirstLine(fd)?.fileName === basename(this.file);
  }
}
