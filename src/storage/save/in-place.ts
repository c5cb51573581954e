// Saving into the file itself, where a rename would be wrong. While the backup is whole, it is the truth:
//
//   copy the file to the backup, sync | add the trailer, sync | overwrite the file, sync | retire the backup
//   ---- a crash leaves the old file ---------------------->|<-- the next open restores ->|<-- the new file
import { shareLike } from '../access.js';
import {
  attempt,
  close,
  failedWith,
  io,
  isDenied,
  patiently,
  syncFolderOf,
  withFile,
  writeAt,
} from '../io.js';
import { sidecarOf } from '../paths.js';
import { runNow } from '../steps.js';
import type { Steps } from '../steps.js';
import { blocksOf } from '../store/identity.js';
import { retire, trailerFor } from './backup.js';
import type { Backup } from './backup.js';
import type { Staged } from './stage.js';

const SET_ID_BITS = 0o6000;

function* copy(from: number, size: number, to: number, watch?: (bytes: Buffer) => void): Steps {
  for (const [bytes, at] of blocksOf(from, size)) {
    writeAt(to, bytes, at);
    watch?.(bytes);
    yield;
  }
}

export interface BackupListener {
  copied(bytes: Buffer): void;
  /** All bytes are copied, and the backup is about to count. Throwing stops that. */
  complete(backup: Backup): void;
}

/** A forced save may meet a write-protected file, which its owner can unprotect for a moment. */
function openToWrite(path: string): number {
  try {
    return patiently(() => io.open(path, 'update'));
  } catch (error) {
    const status = isDenied(error) ? io.lstat(path) : undefined;
    if (!status || status.mode & 0o200 || status.uid !== (process.geteuid?.() ?? status.uid)) throw error;
    return withFile(path, 'read', (fd) => {
      io.chmod(fd, (status.mode & 0o7777) | 0o200);
      try {
        return io.open(path, 'update');
      } finally {
        io.chmod(fd, status.mode & 0o7777);
      }
    });
  }
}

export function* backUp({ path, temporary }: Staged, listener?: BackupListener): Steps<Backup> {
  const backup = sidecarOf(path, 'old');
  // Opened for writing, to learn before any copying whether it can be.
  const file = openToWrite(path);
  let fd: number | undefined;
  try {
    const status = io.fstat(file);
    const { size } = status;
    fd = io.open(backup, 'create');
    // After a crash, the next to open the file may be another of its users.
    if (status.mode & 0o022 || status.uid !== (process.geteuid?.() ?? status.uid)) {
      shareLike(fd, backup, path, status);
      withFile(temporary, 'read', (staged) => shareLike(staged, temporary, path, status));
    }
    yield* copy(file, size, fd, listener?.copied);
    yield { writeBack: backup };
    io.sync(fd);
    const made = { path: backup, size, temporary, mode: status.mode & 0o7777 };
    listener?.complete(made);
    writeAt(fd, trailerFor(made, status), size);
    io.sync(fd);
    syncFolderOf(path);
    return made;
  } catch (error) {
    if (fd !== undefined) attempt(() => io.unlink(backup));
    throw error;
  } finally {
    close(file);
    if (fd !== undefined) close(fd);
  }
}

/** Puts back the bits of `mode` that writing has cleared. Only the file's owner may. */
function keepSetIdBits(fd: number, mode: number = 0): void {
  if ((mode & SET_ID_BITS) === 0) return;
  try {
    io.chmod(fd, (io.fstat(fd).mode & 0o7777) | (mode & SET_ID_BITS));
  } catch (error) {
    if (!failedWith(error, 'EPERM')) throw error;
  }
}

/** Makes a file's bytes those of another, or the first `size` of them. */
export function* overwrite(path: string, source: string, mode: number | undefined, size?: number): Steps {
  const from = io.open(source, 'read');
  let to: number | undefined;
  try {
    to = openToWrite(path);
    const length = size ?? io.fstat(from).size;
    yield* copy(from, length, to);
    io.truncate(to, length);
    keepSetIdBits(to, mode);
    if (io.fstat(to).mode & 0o200) yield { writeBack: path };
    io.sync(to);
  } finally {
    close(from);
    if (to !== undefined) close(to);
  }
}

export function restore(path: string, backup: Backup): void {
  runNow(overwrite(path, backup.path, backup.mode, backup.size));
  retire(path, backup);
  syncFolderOf(path);
}
