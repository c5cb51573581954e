// The backup of a save in place: the old bytes, then a trailer. While it has the trailer, it is the truth.
import { basename, dirname, join } from 'node:path';
import { isByWriterOf } from '../access.js';
import { isInode, storedInodeOf } from '../inode.js';
import type { StoredInode } from '../inode.js';
import { attempt, io, isDenied, readAt, withFile } from '../io.js';
import type { Status } from '../io.js';
import { sidecarOf } from '../paths.js';
import { blocksOf } from '../store/identity.js';

export interface Backup {
  readonly path: string;
  /** How many of its bytes are the old file's. */
  readonly size: number;
  /** The bytes that were being written. */
  readonly temporary: string;
  /** The file's mode, since writing to a file clears its set-user-ID and set-group-ID bits. */
  readonly mode?: number;
}

/** What lies at the backup's place. */
export type Leftover =
  /** The file is half written, and the backup has its old bytes. */
  | { readonly kind: 'needed'; readonly backup: Backup }
  /** A whole backup that must not be restored, and why. */
  | { readonly kind: 'unfit'; readonly backup: Backup; readonly reason: string }
  /** One that this user or this version cannot judge, though another may. */
  | { readonly kind: 'unknown'; readonly reason: string }
  /** One that was never finished, or has been used. The file is whole. */
  | { readonly kind: 'spent' };

interface Trailer {
  readonly size: number;
  readonly temporary: string;
  /** Version 1 has neither of these. */
  readonly inode?: StoredInode;
  readonly mode?: number;
}

const VERSION = 2;
const TRAILER = /\nvipbuf backup (?:v(\d+) )?(\d+) ([^\n]*)\n$/;
const LONGEST_TRAILER = 2048;
const MOST_SPENT_NAMES = 1000;

export function trailerFor({ size, temporary, mode }: Backup, file: Status): Buffer {
  const facts = { temporary: basename(temporary), inode: storedInodeOf(file), mode };
  return Buffer.from(`\nvipbuf backup v${VERSION} ${size} ${JSON.stringify(facts)}\n`);
}

function readTrailer(path: string, length: number): Trailer | 'newer' | undefined {
  const start = Math.max(0, length - LONGEST_TRAILER);
  const end = withFile(path, 'read', (fd) => readAt(fd, Buffer.allocUnsafe(LONGEST_TRAILER), start));
  const match = TRAILER.exec(end.toString());
  if (!match) return undefined;
  const [version, size] = [Number(match[1] ?? 1), Number(match[2])];
  if (size + Buffer.byteLength(match[0]) !== length) return undefined;
  if (version > VERSION) return 'newer';
  const facts: unknown = attempt(() => JSON.parse(match[3]));
  const trailer = { ...(version === 1 ? { temporary: facts } : (facts as object)), size } as Trailer;
  const isWhole = typeof trailer.temporary === 'string' && (version === 1 || trailer.inode);
  return isWhole && trailer.temporary.endsWith('.vipbuf-new') ? trailer : undefined;
}

/** Whether each byte of the file is the old or the new one. If not, another program has written it since. */
function isHalfSaved(path: string, backup: Backup): boolean {
  const [size, newSize] = [path, backup.temporary].map((each) => io.lstat(each)?.size);
  if (size === undefined || newSize === undefined) return false;
  if (size < Math.min(backup.size, newSize) || size > Math.max(backup.size, newSize)) return false;
  return withFile(path, 'read', (fd) => {
    for (const [bytes, at] of blocksOf(fd, size)) {
      const read = (other: string, length: number): Buffer =>
        withFile(other, 'read', (from) => readAt(from, Buffer.allocUnsafe(length), at));
      const before = read(backup.path, Math.max(0, Math.min(bytes.length, backup.size - at)));
      const after = read(backup.temporary, bytes.length);
      if (bytes.equals(before) || bytes.equals(after)) continue;
      // After a power cut, a part by which a file grew may read as zeros.
      const mayBeZero = (index: number): boolean => at + index >= Math.min(backup.size, newSize);
      const known = (byte: number, index: number): boolean =>
        byte === before[index] || byte === after[index] || (byte === 0 && mayBeZero(index));
      if (!bytes.every(known)) return false;
    }
    return true;
  });
}

function judge(path: string, place: string, status: Status): Leftover {
  const trailer = readTrailer(place, status.size);
  if (!trailer) return { kind: 'spent' };
  if (trailer === 'newer') return { kind: 'unknown', reason: 'a later version of vipbuf made it' };
  if (!isByWriterOf(status, place, path)) return { kind: 'unknown', reason: 'another user made it' };
  const file = io.lstat(path);
  const backup = {
    path: place,
    size: trailer.size,
    temporary: join(dirname(path), basename(trailer.temporary)),
    // Only one who could set the mode is believed about it.
    mode: status.uid === 0 || status.uid === file?.uid ? trailer.mode : undefined,
  };
  if (file && trailer.inode && !isInode(trailer.inode, file))
    return { kind: 'unfit', backup, reason: 'it was made for another file of that name, or is a copy' };
  if (isHalfSaved(path, backup)) return { kind: 'needed', backup };
  return { kind: 'unfit', backup, reason: 'the file has changed since' };
}

/** What a save in place has left beside a file. It changes nothing. */
export function findLeftover(path: string): Leftover | undefined {
  const place = sidecarOf(path, 'old');
  const status = io.lstat(place);
  if (!status) return undefined;
  try {
    return status.isFile() ? judge(path, place, status) : { kind: 'spent' };
  } catch (error) {
    if (isDenied(error)) return { kind: 'unknown', reason: 'this user may not read it' };
    throw error;
  }
}

const spentNameOf = (path: string, number: number): string => `${sidecarOf(path, 'used')}-${number}`;

/** Removes spent backups, and returns a free name for the next. */
export function clearSpentBackups(path: string): string {
  let number = 1;
  for (; number < MOST_SPENT_NAMES; number++) {
    const name = spentNameOf(path, number);
    if (attempt(() => !io.lstat(name))) break;
    attempt(() => io.unlink(name));
  }
  return spentNameOf(path, number);
}

/**
 * Ends a backup whose file is whole. If this returns, the backup will never be restored. A lazy buffer
 * may go on reading it, and Windows may keep a deleted file under its name for as long as it is open.
 * So it first loses its trailer, and then its name.
 */
export function retire(path: string, backup: Backup): void {
  try {
    withFile(backup.path, 'update', (fd) => {
      io.truncate(fd, backup.size);
      // The caller's sync of the folder also ends it, where there is such a call.
      attempt(() => io.sync(fd));
    });
  } catch (error) {
    // Another user's cannot be written, and no buffer here reads from it.
    if (isDenied(error)) return io.unlink(backup.path);
    throw error;
  }
  const spent = clearSpentBackups(path);
  const name = attempt(() => (io.rename(backup.path, spent), spent)) ?? backup.path;
  attempt(() => io.unlink(name));
}
