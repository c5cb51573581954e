// A file's companions are its lock, its journals and what an interrupted save has left. Looking for them by
// name takes some thirty system calls. For many files it is quicker to list the folders where they can lie.
import { basename, join } from 'node:path';
import { attempt, failedWith, io, onDemand } from './io.js';
import type { Status } from './io.js';
import { inspect } from './lock/lock-file.js';
import { folded, keyOf } from './paths.js';
import { stateFoldersOf } from './state-folder.js';

const BESIDE_A_FILE = /\.vipbuf-(?:claim|old|commit)|_journal\.log/i;
const IN_TEMPORARY_FOLDER = /^vipbuf-.*\.claim$/i;
const KEY = /[0-9a-f]{24}/;

/** Whether a name in a folder may be that of some file's companion. */
export const mayBeCompanion = (name: string): boolean => BESIDE_A_FILE.test(name);

/** The live locks and the journals in the state folders and the temporary folder, as they were when it was made. */
export class DistantCompanions {
  /** False only if no file is locked there. */
  mayHoldLocks: boolean = false;
  /** The names of the locked files, folded. Nothing if one is unknown, or has other names. */
  private lockedNames: Set<string> | undefined = new Set();
  /** The keys of their files' paths. A lock by inode has none. */
  private readonly keys = new Set<string | undefined>();
  private isComplete: boolean = true;

  constructor(stateFolder: string | undefined) {
    this.add(onDemand.os().tmpdir(), IN_TEMPORARY_FOLDER);
    for (const folder of stateFoldersOf(stateFolder)) this.add(folder, BESIDE_A_FILE);
  }

  /** False only if none of them is this file's. Its path is asked for only if there are some. */
  mayInclude(realPath: () => string, { nlink }: Status): boolean {
    if (!this.isComplete) return true;
    return this.keys.size > 0 && (nlink > 1 || this.keys.has(keyOf(realPath())));
  }

  /** False only if no file with this path's last part is locked there. It makes no system call. */
  mayLockName(path: string): boolean {
    return this.mayHoldLocks && (this.lockedNames?.has(folded(basename(path))) ?? true);
  }

  private noteLocked(path: unknown): void {
    this.mayHoldLocks = true;
    const names = typeof path === 'string' && attempt(() => io.lstat(path)?.nlink ?? 1);
    if (names === 1) this.lockedNames?.add(folded(basename(path as string)));
    else this.lockedNames = undefined;
  }

  private add(folder: string, wanted: RegExp): void {
    try {
      for (const name of io.list(folder).filter((each) => wanted.test(each))) {
        const isLock = /claim$/i.test(name);
        const lock = isLock ? inspect(join(folder, name)) : undefined;
        if (isLock && !lock?.live) continue;
        if (isLock) this.noteLocked(lock?.note?.path);
        this.keys.add(KEY.exec(name)?.[0]);
      }
    } catch (error) {
      if (failedWith(error, 'ENOENT')) return;
      this.isComplete = false;
      this.noteLocked(undefined);
    }
  }
}
