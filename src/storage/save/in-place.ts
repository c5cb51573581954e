// Saving into the file itself, where a rename would be wrong. While the backup is whole, it is the truth:
//
//   copy the file to the backup, sync | add the trailer, sync | overwrite the file, sync | delete the backup
//   ---- a crash leaves the old file ---------------------->|<-- the next open restores ->|<-- the new file
import { basename, dirname, join } from 'node:path';
import { attempt, close, io, readAt, remove, syncFolderOf, withFile, writeAt } from '../io.js';
import { freeName, sidecarOf } from '../paths.js';
import { runNow } from '../steps.js';
import type { Steps } from '../steps.js';
import { blocksOf } from '../store/identity.js';
import { loadFile } from '../store/load.js';
import type { Loaded, LoadOptions } from '../store/load.js';
import type { Staged } from './stage.js';

export interface Backup {
  readonly path: string;
  /** How many of its bytes are the old file's. */
  readonly size: number;
  /** The bytes that were being written. */
  readonly temporary: string;
}

const TRAILER = /\nvipbuf backup (\d+) ("[^\n]*")\n$/;
const LONGEST_TRAILER = 2048;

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

export function* backUp({ path, temporary }: Staged, listener?: BackupListener): Steps<Backup> {
  const backup = sidecarOf(path, 'old');
  // Opened for writing, to learn before any copying whether it can be.
  const file = io.open(path, 'update');
  let fd: number | undefined;
  try {
    const { size } = io.fstat(file);
    fd = io.open(backup, 'create');
    yield* copy(file, size, fd, listener?.copied);
    yield { writeBack: backup };
    io.sync(fd);
    const made = { path: backup, size, temporary };
    listener?.complete(made);
    writeAt(fd, Buffer.from(`\nvipbuf backup ${size} ${JSON.stringify(basename(temporary))}\n`), size);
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

/** Makes a file's bytes those of another, or the first `size` of them. */
export function* overwrite(path: string, source: string, size?: number): Steps {
  const from = io.open(source, 'read');
  let to: number | undefined;
  try {
    to = io.open(path, 'update');
    const length = size ?? io.fstat(from).size;
    yield* copy(from, length, to);
    io.truncate(to, length);
    yield { writeBack: path };
    io.sync(to);
  } finally {
    close(from);
    if (to !== undefined) close(to);
  }
}

export function restore(path: string, backup: Backup): void {
  runNow(overwrite(path, backup.path, backup.size));
  io.unlink(backup.path);
  syncFolderOf(path);
}

/** Whether a file beside `path` can be ours. In a shared folder, anybody could have put it there. */
export function isTrusted(uid: number, path: string): boolean {
  return uid === 0 || uid === (process.geteuid?.() ?? uid) || uid === io.lstat(path)?.uid;
}

/** The backup of an interrupted save, if it was whole. Otherwise the file had not been touched. */
export function findBackup(path: string): Backup | undefined {
  const backup = sidecarOf(path, 'old');
  const stats = io.lstat(backup);
  if (!stats?.isFile() || !isTrusted(stats.uid, path)) return undefined;
  const start = Math.max(0, stats.size - LONGEST_TRAILER);
  const end = withFile(backup, 'read', (fd) => readAt(fd, Buffer.allocUnsafe(LONGEST_TRAILER), start));
  const match = TRAILER.exec(end.toString());
  if (!match || Number(match[1]) + Buffer.byteLength(match[0]) !== stats.size) return undefined;
  const name = attempt(() => JSON.parse(match[2]) as string);
  if (!name?.endsWith('.vipbuf-new')) return undefined;
  return { path: backup, size: Number(match[1]), temporary: join(dirname(path), basename(name)) };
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

/** Clears up after a save that was interrupted, and says what the user should know. Needs the claim. */
export function settle(path: string): string | undefined {
  const backup = findBackup(path);
  let warning: string | undefined;
  if (backup && isHalfSaved(path, backup)) {
    restore(path, backup);
    warning = `A save of ${path} was interrupted, and the file has been restored from its backup.`;
  } else if (backup) {
    const kept = freeName(`${backup.path}-`);
    io.rename(backup.path, kept);
    withFile(kept, 'update', (fd) => io.truncate(fd, backup.size));
    warning = `A save of ${path} was interrupted, and the file has changed since. Its text before that save is in ${kept}.`;
  } else {
    remove(sidecarOf(path, 'old'));
  }
  for (const leftover of [sidecarOf(path, 'new'), sidecarOf(path, 'log')]) remove(leftover);
  if (backup) remove(backup.temporary);
  return warning;
}

/** Loads a file, or if a save has left it half written and it has not been restored, its backup. */
export function loadIntact(path: string, options: LoadOptions): Loaded {
  const backup = findBackup(path);
  return backup && isHalfSaved(path, backup)
    ? loadFile(backup.path, options, backup.size)
    : loadFile(path, options);
}
