import { dirname, normalize } from 'node:path';
import { isOwnFile } from '../journals.js';
import { notice, say } from '../terminal.js';
import { exclusionOf } from './exclude.js';
import type { Exclusion } from './exclude.js';
import { list, pathBelow } from './folders.js';
import type { Entry } from './folders.js';
import { GitIgnore } from './gitignore.js';

/** Version control's own files, which an edit would corrupt. */
export const NEVER_WALKED: readonly string[] = ['.git', '.hg', '.svn'];

export interface SelectionFlags {
  readonly exclude?: readonly string[];
  readonly gitignore?: boolean;
}

export function sayGarbled(path: string): void {
  say(notice(`${path}: Skipped, since its name is not valid UTF-8. Rename it to edit it.`));
}

/** Decides which files and folders are left out. A folder that is left out is never read. */
export class Selection {
  /** How many paths `--exclude`, `--gitignore` and garbled names have cost. */
  leftOut: number = 0;
  /** The files taken from listings in which nothing looked like a lock, a journal or a backup. */
  readonly alone: Set<string> = new Set();
  private readonly exclusions: readonly Exclusion[];
  private readonly git: GitIgnore | undefined;
  private readonly garbled = new Set<string>();

  constructor(
    { exclude = [], gitignore }: SelectionFlags,
    private readonly onAlone: (count: number) => void,
  ) {
    this.exclusions = exclude.map(exclusionOf);
    this.git = gitignore ? new GitIgnore() : undefined;
  }

  /** For what a search that began in `top` has found. */
  takes({ name, path, isFolder, isGarbled, isAlone }: Entry, top: string): boolean {
    if (NEVER_WALKED.includes(name) || (!isFolder && isOwnFile(path, name))) return false;
    if (!this.isExcluded(path, isFolder, top) && !this.git?.ignores(path, isFolder)) {
      if (isAlone && !isFolder) this.onAlone(this.alone.add(path).size);
      if (!isGarbled) return true;
      if (!this.garbled.has(path)) sayGarbled(path);
      this.garbled.add(path);
    }
    this.leftOut++;
    return false;
  }

  /** The flag that leaves out a path which was given by name, or a folder on the way to it. */
  flagAgainst(path: string, isFolder: boolean): string | undefined {
    if (this.git?.ignores(path, isFolder)) return '--gitignore';
    if (this.exclusions.length === 0) return undefined;
    let at = pathBelow('.', path) ?? normalize(path);
    for (; at !== '' && dirname(at) !== at; at = dirname(at), isFolder = true) {
      if (this.isExcluded(at, isFolder, '.')) return '--exclude';
    }
    return undefined;
  }

  /** All the files below a folder, hidden ones too. */
  walk(folder: string, top: string = folder, files: string[] = []): string[] {
    for (const { path, isFolder } of list(folder).filter((entry) => this.takes(entry, top))) {
      if (isFolder) this.walk(path, top, files);
      else files.push(path);
    }
    return files;
  }

  private isExcluded(path: string, isFolder: boolean, top: string): boolean {
    return this.exclusions.some((excludes) => excludes(path, isFolder, top));
  }
}
