// Moving files and folders, also into a trash from which an undo can fetch them.
import { dirname, join } from 'node:path';
import {
  attempt,
  failedWith,
  io,
  isWindows,
  onDemand,
  patiently,
  randomTag,
  syncFolderOf,
  withFile,
} from './io.js';
import { inspect, occupied } from './lock/lock-file.js';
import { refuseIfLocked } from './lock/lock.js';

/** A private temporary folder. It is made on first use, and goes when it is emptied or the process exits. */
export class Trash {
  private folder: string | undefined;

  readonly empty = (): void => {
    const { folder } = this;
    this.folder = undefined;
    process.off('exit', this.empty);
    if (folder) attempt(() => io.removeTree(folder));
  };

  find(slot: string): string | undefined {
    return this.folder && join(this.folder, slot);
  }

  pathOf(slot: string): string {
    if (!this.folder) {
      const folder = join(onDemand.os().tmpdir(), `vipbuf-trash-${randomTag()}`);
      io.mkdir(folder, 0o700);
      this.folder = folder;
      process.once('exit', this.empty);
    }
    return join(this.folder, slot);
  }
}

/** Removes the empty folders above `path`, up to and including `top`. */
export function pruneFolders(path: string, top: string): void {
  attempt(() => {
    for (let folder = dirname(path); folder.length >= top.length; folder = dirname(folder)) io.rmdir(folder);
  });
}

/** Makes the folders that `path` needs, and keeps them if `work` succeeds. Returns the topmost that it made. */
export function inFolders(path: string, work: () => void): string | undefined {
  let top: string | undefined;
  for (let folder = dirname(path); folder !== top && !io.lstat(folder); folder = dirname(folder))
    top = folder;
  try {
    if (top) io.mkdir(dirname(path));
    work();
  } catch (error) {
    if (top) pruneFolders(path, top);
    throw error;
  }
  return top;
}

/** Throws `OCCUPIED` if a writer has the file, or a file in the folder with its lock beside it. */
export function refuseIfAnyLocked(path: string, stateFolder: string | undefined): void {
  if (!io.lstat(path)?.isDirectory()) return refuseIfLocked({ path, stateFolder });
  for (const name of io.list(path)) {
    const inner = join(path, name);
    const lock = name.endsWith('.vipbuf-claim') ? inspect(inner) : undefined;
    if (lock?.live) throw occupied(lock.note?.path ?? path, lock.note, inner);
    if (io.lstat(inner)?.isDirectory()) refuseIfAnyLocked(inner, stateFolder);
  }
}

function syncTree(path: string): void {
  const status = io.lstat(path);
  if (status?.isDirectory()) for (const name of io.list(path)) syncTree(join(path, name));
  else if (status?.isFile() && !isWindows()) withFile(path, 'read', (fd) => io.sync(fd));
  syncFolderOf(path);
}

/** Renames, or between devices copies and then removes. If it throws, the source is whole. */
export function moveEntry(from: string, to: string): void {
  try {
    patiently(() => io.rename(from, to));
  } catch (error) {
    if (!failedWith(error, 'EXDEV')) throw error;
    // The source leaves in one step, since removing a folder may fail half way.
    const leaving = join(dirname(from), `.${randomTag()}.vipbuf-gone`);
    try {
      io.copyTree(from, to);
      syncTree(to);
      patiently(() => io.rename(from, leaving));
    } catch (cause) {
      attempt(() => io.removeTree(to));
      throw cause;
    }
    attempt(() => io.removeTree(leaving));
  }
  for (const path of [to, from]) attempt(() => syncFolderOf(path));
}
