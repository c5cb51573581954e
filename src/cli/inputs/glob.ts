// A glob is matched one part at a time. Glob libraries pass over a folder that they cannot read in silence,
// and cannot tell that `[id]` is the name of a folder.
import { lstatSync, statSync } from 'node:fs';
import type { Stats } from 'node:fs';
import { join, normalize, parse } from 'node:path';
import { codeOf } from '../terminal.js';
import { list, reading } from './folders.js';
import type { Entry } from './folders.js';
import {
  hasWildcard,
  unescaped,
  withoutSlashInBraces,
  withPlainParentheses,
  withSlashes,
} from './glob-syntax.js';
import { comparable, globMatcher, IS_WINDOWS } from './libraries.js';
import { NEVER_WALKED } from './selection.js';
import type { Selection } from './selection.js';

function lookUp(path: string, stat: (path: string) => Stats): Stats | undefined {
  return reading(path, () => {
    try {
      return stat(path);
    } catch (error) {
      if (/^(ENOENT|ENOTDIR|ENAMETOOLONG|EINVAL)$/.test(codeOf(error) ?? '')) return undefined;
      throw error;
    }
  });
}

/** Splits a glob into the path at its start that exists as typed, and the parts after that. */
function splitAtWildcard(glob: string): [top: string, parts: string[]] {
  const { root } = parse(glob);
  const parts = glob
    .slice(root.length)
    .split('/')
    .filter((part) => part !== '');
  let top = normalize(root);
  for (; parts.length > 0; parts.shift()) {
    const [part] = parts;
    // Windows allows neither character in a name.
    if (IS_WINDOWS && /[*?]/.test(part)) break;
    if (lookUp(join(top, part), lstatSync)) top = join(top, part);
    else if (!hasWildcard(part)) top = join(top, unescaped(part));
    else break;
  }
  return [top, parts];
}

class GlobSearch {
  private readonly listings = new Map<string, Entry[]>();

  constructor(
    private readonly selection: Selection,
    private readonly top: string,
  ) {}

  files(parts: readonly string[]): string[] {
    let folders = [this.top];
    let found: Entry[] = [];
    for (const [at, part] of parts.entries()) {
      const isLast = at === parts.length - 1;
      if (part === '**') {
        folders = [...new Set(folders.flatMap((folder) => this.withSubfolders(folder)))];
        if (isLast) return this.filesIn(folders);
      } else if (part === '.' || part === '..') {
        folders = [...new Set(folders.map((folder) => join(folder, part)))];
        found = [];
      } else {
        // `src/*` stands for the files in src alone, but `src/{a,b}` also for what the two folders hold.
        const wantsFolders = !isLast || !part.endsWith('*');
        found = this.matching(folders, part).filter(
          (entry) => (entry.isFolder ? wantsFolders : isLast) && this.selection.takes(entry, this.top),
        );
        folders = found.filter(({ isFolder }) => isFolder).map(({ path }) => path);
      }
    }
    const files = found.filter(({ isFolder }) => !isFolder).map(({ path }) => path);
    return files.concat(this.filesIn(folders.flatMap((folder) => this.withSubfolders(folder))));
  }

  private matching(folders: readonly string[], part: string): Entry[] {
    const entries = folders.flatMap((folder) => this.list(folder));
    const named = (name: string): Entry[] =>
      entries.filter((entry) => comparable(entry.name) === comparable(name));
    const asTyped = /[*?]/.test(part) ? [] : named(part);
    if (asTyped.length > 0) return asTyped;
    if (!hasWildcard(part)) return named(unescaped(part));
    const matches = globMatcher(withPlainParentheses(part), false);
    return entries.filter(({ name }) => matches(name));
  }

  private withSubfolders(folder: string): string[] {
    return [folder].concat(this.visible(folder, true).flatMap((path) => this.withSubfolders(path)));
  }

  private filesIn(folders: readonly string[]): string[] {
    return folders.flatMap((folder) => this.visible(folder, false));
  }

  private visible(folder: string, isFolder: boolean): string[] {
    return this.list(folder)
      .filter((entry) => entry.isFolder === isFolder && !entry.name.startsWith('.'))
      .filter((entry) => this.selection.takes(entry, this.top))
      .map(({ path }) => path);
  }

  private list(folder: string): Entry[] {
    let entries = this.listings.get(folder);
    if (!entries) this.listings.set(folder, (entries = list(folder)));
    return entries;
  }
}

function filesOf(glob: string, selection: Selection): string[] {
  const [top, parts] = splitAtWildcard(glob);
  const stats = lookUp(top, statSync);
  const isInVersionControl = withSlashes(top)
    .split('/')
    .some((part) => NEVER_WALKED.includes(part));
  if (!stats || isInVersionControl) return [];
  if (selection.flagAgainst(top, stats.isDirectory())) {
    selection.leftOut++;
    return [];
  }
  if (stats.isDirectory()) return new GlobSearch(selection, top).files(parts);
  return parts.length === 0 ? [top] : [];
}

/** The files that a glob matches. It is an error if there are none, unless the selection left some out. */
export function matchGlob(argument: string, selection: Selection): string[] {
  const { leftOut } = selection;
  const found = withoutSlashInBraces(withSlashes(argument)).flatMap((glob) => filesOf(glob, selection));
  if (found.length === 0 && selection.leftOut === leftOut) throw new Error(`${argument}: No file matches.`);
  return [...new Set(found.map(withSlashes))];
}
