// A file's companions are its lock, its journals and what an interrupted save has left. Looking for them by
// name takes some thirty system calls. For many files it is quicker to list the folders where they can lie.
import { failedWith, io, onDemand } from './io.js';
import type { Status } from './io.js';
import { keyOf, realPathOf } from './paths.js';
import { stateFoldersOf } from './state-folder.js';

const BESIDE_A_FILE = /\.vipbuf-(?:claim|old|commit)|_journal\.log/i;
const IN_TEMPORARY_FOLDER = /^vipbuf-.*\.claim$/i;
const KEY = /[0-9a-f]{24}/;

/** Whether a name in a folder may be that of some file's companion. */
export const mayBeCompanion = (name: string): boolean => BESIDE_A_FILE.test(name);

/** The companions that lie in the state folders and the temporary folder, as they were when it was made. */
export class DistantCompanions {
  /** The keys of their files' paths. A lock by inode has none. */
  private readonly keys = new Set<string | undefined>();
  private isComplete: boolean = true;

  constructor(stateFolder: string | undefined) {
    this.add(onDemand.os().tmpdir(), IN_TEMPORARY_FOLDER);
    for (const folder of stateFoldersOf(stateFolder)) this.add(folder, BESIDE_A_FILE);
  }

  /** False only if none of them is this file's. */
  mayInclude(path: string, { nlink }: Status): boolean {
    if (!this.isComplete) return true;
    return this.keys.size > 0 && (nlink > 1 || this.keys.has(keyOf(realPathOf(path))));
  }

  private add(folder: string, wanted: RegExp): void {
    try {
      for (const name of io.list(folder)) if (wanted.test(name)) this.keys.add(KEY.exec(name)?.[0]);
    } catch (error) {
      this.isComplete &&= failedWith(error, 'ENOENT');
    }
  }
}
