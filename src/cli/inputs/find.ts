import { existsSync, realpathSync, statSync } from 'node:fs';
import type { BigIntStats, Stats } from 'node:fs';
import { STANDARD_INPUT } from '../job.js';
import type { Input, Job } from '../job.js';
import { isOwnFile } from '../journals.js';
import { notice, say } from '../terminal.js';
import { namesIn } from './file-list.js';
import { isGarbled, pathOf, reading } from './folders.js';
import { hasWildcard, withSlashes } from './glob-syntax.js';
import { matchGlob } from './glob.js';
import { sayGarbled, Selection } from './selection.js';
import type { SelectionFlags } from './selection.js';

export interface InputFlags extends SelectionFlags {
  readonly filesFrom?: string;
  readonly null?: boolean;
}

export interface Watcher {
  /** Told the number of listed files that are alone, each time that it grows. */
  listed(count: number): void;
  /** Calls `keep`, in order, with those of the files that may need work. */
  sift(paths: readonly string[], alone: ReadonlySet<string>, keep: (path: string) => void): void;
  /** Told the number of inputs each time that it grows. */
  found(count: number): void;
}

/** Big integers are slow to make, so they are asked for only where an inode's number needs them. */
function statOf(path: string): Stats | BigIntStats {
  return reading(path, () => {
    const stats = statSync(path);
    return Number.isSafeInteger(stats.ino) ? stats : statSync(path, { bigint: true });
  });
}

/** The files that a name stands for. One that was typed is not left out by `--gitignore` in silence. */
function filesNamed(path: string, selection: Selection, wasTyped: boolean): string[] {
  if (isGarbled(path)) {
    sayGarbled(path);
    return [];
  }
  const isFolder = statOf(path).isDirectory();
  const flag = selection.flagAgainst(path, isFolder);
  if (!flag) return isFolder ? selection.walk(path).sort() : wasTyped || !isOwnFile(path) ? [path] : [];
  if (wasTyped && flag === '--gitignore')
    say(notice(`${path}: Skipped, since git ignores it and ${flag} was given.`));
  return [];
}

/** A name that exists is never read as a glob. */
function expand(argument: string, selection: Selection): string[] {
  if (pathOf(argument) !== argument) return filesNamed(pathOf(argument), selection, true);
  const glob = withSlashes(argument);
  const isGlob = !existsSync(argument) && (hasWildcard(glob) || /\\[([{*?]/.test(glob));
  return isGlob ? matchGlob(argument, selection).sort() : filesNamed(argument, selection, true);
}

/** Tells whether a file is met for the first time, so that one with several names is edited once. */
function firstSights(): (path: string, stats: Stats | BigIntStats) => boolean {
  const byInode = new Map<string, string>();
  const realPaths = new Set<string>();
  return (path, stats) => {
    const inode = `${stats.dev}:${stats.ino}`;
    const first = byInode.get(inode);
    if (first === undefined) {
      byInode.set(inode, path);
      return true;
    }
    if (stats.ino > 0 && (stats.nlink > 1 || !stats.isFile())) return false;
    // FAT and ReFS can give different files the same number.
    const { size } = realPaths.add(realpathSync.native(first));
    return realPaths.add(realpathSync.native(path)).size > size;
  };
}

export async function findInputs(
  paths: readonly string[],
  mode: Job['mode'],
  flags: InputFlags,
  watcher: Watcher,
): Promise<Input[]> {
  const { filesFrom } = flags;
  if (flags.null && filesFrom === undefined) throw new Error('--null needs --files-from.');
  if (filesFrom === '-' && paths.includes('-'))
    throw new Error('Standard input cannot give both the list of --files-from and the text.');
  const selection = new Selection(flags, watcher.listed);
  const inputs: Input[] = [];
  const isNew = firstSights();
  const add = (path: string): void => {
    const isAlone = selection.alone.has(path);
    const stats = statOf(path);
    if (mode !== 'print' && !isNew(path, stats)) return;
    const size = stats.isFile() ? Number(stats.size) : undefined;
    watcher.found(inputs.push({ path: path === '-' ? './-' : path, size, isAlone }));
  };
  for (const argument of paths.length > 0 || filesFrom !== undefined ? paths : ['-']) {
    if (argument !== '-') watcher.sift(expand(argument, selection), selection.alone, add);
    else if (!inputs.includes(STANDARD_INPUT)) inputs.push(STANDARD_INPUT);
  }
  for (const name of filesFrom === undefined ? [] : await namesIn(filesFrom, flags.null ?? false))
    watcher.sift(filesNamed(pathOf(name), selection, false), selection.alone, add);
  const stream = mode === 'in-place' && inputs.find(({ size }) => size === undefined);
  if (stream === STANDARD_INPUT) throw new Error('-i needs files, and cannot save standard input.');
  if (stream) throw new Error(`${stream.path}: It is not a regular file, so -i cannot save it.`);
  return inputs;
}
