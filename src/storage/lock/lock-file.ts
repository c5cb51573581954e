// Node has no call for the system's locks, so a lock is a small file that names its owner.
import { VipbufError } from '../../buffer/index.js';
import { inodeOf } from '../inode.js';
import {
  attempt,
  close,
  failedWith,
  io,
  isDenied,
  patiently,
  remove,
  sleep,
  withFile,
  writeAt,
} from '../io.js';
import type { Status } from '../io.js';
import { threadSet } from '../thread-set.js';
import { describeOwner, isAlive, readSmall, whoAmI } from './owner.js';
import type { Owner } from './owner.js';

export interface Note extends Owner {
  readonly token: string;
  /** The lock's own inode, as a number and in full. A copy of it, made along with its folder, locks nothing. */
  readonly ino: number;
  readonly inode?: string;
  /** The file that is locked. */
  readonly path: string;
}

/** What lies at a lock's place. */
export interface Found {
  readonly status: Status;
  readonly text: string;
  /** Whether its owner is alive, or may be. */
  readonly live: boolean;
  /** Nothing if it cannot be read. */
  readonly note?: Note;
}

/** How long a lock may stay empty before its maker counts as dead, and how often to look. */
const PATIENCE_MS = 200;
const POLL_MS = 10;
const MOST_ROUNDS = 20;
const GUARD = '~';
const MOST_GUARDS = 8;

/** The tokens of this thread's locks that were given up but could not be removed. */
export const abandoned: Set<string> = threadSet('abandonedLocks');

function isOriginal({ ino, inode }: Note, status: Status): boolean {
  return inode === undefined ? ino === status.ino : inode === String(inodeOf(status));
}

export function inspect(place: string): Found | undefined {
  for (let waited = 0; ; waited += POLL_MS) {
    const status = patiently(() => io.lstat(place));
    if (!status) return undefined;
    let text = '';
    try {
      if (status.isFile() && status.size > 1) text = withFile(place, 'read', readSmall);
    } catch (error) {
      if (failedWith(error, 'ENOENT')) return undefined;
      if (isDenied(error)) return { status, text, live: true };
      throw error;
    }
    const note = attempt(() => JSON.parse(text) as Note);
    const isOld = waited >= PATIENCE_MS || Date.now() - status.mtimeMs > 10 * PATIENCE_MS;
    if (note && Number.isSafeInteger(note.pid) && note.pid > 0) {
      const now = patiently(() => io.lstat(place));
      if (now && inodeOf(now) === inodeOf(status)) {
        const live = isOriginal(note, status) && !abandoned.has(note.token) && isAlive(note);
        return { status, text, note, live };
      }
      if (waited >= PATIENCE_MS) return { status, text, note, live: isAlive(note) };
    } else if (isOld) {
      return { status, text, live: false };
    }
    sleep(POLL_MS);
  }
}

export function occupied(path: string, owner: Owner | undefined, place: string): VipbufError {
  const who = owner ? describeOwner(owner) : `a process whose lock ${place} cannot be read`;
  const advice =
    who === 'this process'
      ? ''
      : ' If that process is gone, open it with { takeOver: true }, or run "vipbuf recover --force".';
  return new VipbufError(
    'OCCUPIED',
    `${path} is open for writing in ${who}. Close it there, or open it with readOnly.${advice}`,
  );
}

/** Others must be able to read the lock, whatever the umask, and the file's owner to remove a dead one of root. */
function openUp(fd: number, path: string): void {
  attempt(() => io.chmod(fd, 0o644));
  const file = attempt(() => io.lstat(path));
  if (!file || file.uid === (process.geteuid?.() ?? file.uid)) return;
  attempt(() => io.chown(fd, process.geteuid?.() === 0 ? file.uid : -1, file.gid));
}

function create(place: string, path: string, token: string): boolean {
  let fd: number;
  try {
    fd = patiently(() => io.open(place, 'create', 0o644));
  } catch (error) {
    if (failedWith(error, 'EEXIST')) return false;
    throw error;
  }
  try {
    openUp(fd, path);
    // On FAT a file gets an inode of its own only with its first byte.
    writeAt(fd, Buffer.from('{'), 0);
    const status = io.fstat(fd);
    const note: Note = { ...whoAmI(), token, ino: status.ino, inode: String(inodeOf(status)), path };
    writeAt(fd, Buffer.from(JSON.stringify(note)), 0);
    // Had this thread stalled for long before writing, another would have taken the lock over.
    return hasToken(place, token);
  } catch (error) {
    abandoned.add(token);
    attempt(() => io.unlink(place));
    throw error;
  } finally {
    close(fd);
  }
}

export function hasToken(place: string, token: string): boolean {
  try {
    return withFile(place, 'read', readSmall).includes(token);
  } catch (error) {
    if (failedWith(error, 'ENOENT') || isDenied(error)) return false;
    throw error;
  }
}

export interface Taker {
  readonly path: string;
  readonly token: string;
  /** Whether a lock with a live owner stands in the way. */
  yieldsTo(found: Found): boolean;
}

export function take(place: string, taker: Taker, guards: number = 0): void {
  const { path, token } = taker;
  for (let round = 0; round < MOST_ROUNDS && guards < MOST_GUARDS; round++) {
    if (create(place, path, token)) return;
    const found = inspect(place);
    if (!found) continue;
    if (found.live && taker.yieldsTo(found)) throw occupied(path, found.note, place);
    // Two may find the same dead lock. Only one at a time may remove it, or the second would remove the first's.
    take(place + GUARD, taker, guards + 1);
    try {
      if (inspect(place)?.text === found.text) io.unlink(place);
    } finally {
      attempt(() => io.unlink(place + GUARD));
    }
  }
  throw new VipbufError(
    'OCCUPIED',
    `Cannot lock ${path}, because other writers keep opening and closing it. Try again.`,
  );
}

export function giveUp(place: string, token: string): void {
  try {
    // The folder may have been replaced, or the lock taken over.
    if (!hasToken(place, token)) return;
    io.unlink(place);
    remove(place + GUARD);
  } catch (error) {
    if (!failedWith(error, 'ENOENT')) abandoned.add(token);
  }
}
