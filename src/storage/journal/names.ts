import { basename, dirname, join, parse } from 'node:path';
import { isTrusted } from '../access.js';
import { sameFile } from '../inode.js';
import { attempt, failedWith, io, isDenied, patiently, withFile } from '../io.js';
import { beside, folded, freeName, shortened, surelyLacks } from '../paths.js';
import { otherStemsOf, ownStemOf } from '../state-folder.js';
import type { Site } from '../state-folder.js';
import { readFirstLine } from './records.js';

const SUFFIX = '_journal.log';
const ASIDE = '.aside-';
/** The search for journals that were set aside ends after this many free numbers in a row. */
const LONGEST_GAP = 8;

/** The names that a journal may have, in the order in which they are tried. `stem` is the file or its stand-in. */
export function journalPathsOf(stem: string): string[] {
  const name = basename(stem);
  const names = [shortened(parse(name).name), shortened(name), `${shortened(name)}.vipbuf`];
  return [...new Set(names)].map((each) => beside(stem, each + SUFFIX));
}

/** Up to this size of a folder itself, which is about a hundred names, listing it is quicker than trying thirty. */
const SMALL_FOLDER = 4096;

/** True only if the file has no journal, not even another user's or one that was set aside. */
export function surelyHasNoJournals(site: Site): boolean {
  const stems = [ownStemOf(site), ...otherStemsOf(site)];
  return stems.every((stem) => surelyLacks(dirname(stem), /_journal\.log/i, SMALL_FOLDER));
}

function allJournalPathsOf(site: Site): string[] {
  return [ownStemOf(site), ...otherStemsOf(site)].flatMap(journalPathsOf);
}

/** Where the file system ignores case, a file that was renamed by case alone still has its old name too. */
function isNameOf(path: string, name: string | undefined): boolean {
  if (name === basename(path)) return true;
  if (name === undefined || folded(name) !== folded(basename(path))) return false;
  const [file, named] = [io.lstat(path), io.lstat(join(dirname(path), name))];
  return file !== undefined && named !== undefined && sameFile(file, named);
}

/** Whose journal of the file this is, if it is one. Another user's cannot be read, so it only may be one. */
function ownerOf(candidate: string, path: string): 'ours' | 'theirs' | undefined {
  let isThere = false;
  try {
    const status = io.lstat(candidate);
    if (!status?.isFile()) return undefined;
    isThere = true;
    if (!isNameOf(path, withFile(candidate, 'read', readFirstLine)?.fileName)) return undefined;
    return isTrusted(status.uid, path) ? 'ours' : 'theirs';
  } catch (error) {
    if (isDenied(error)) return isThere ? 'theirs' : undefined;
    if (failedWith(error, 'ENOENT', 'ENOTDIR')) return undefined;
    throw error;
  }
}

export function findJournals(site: Site, owner: 'ours' | 'theirs' = 'ours'): string[] {
  return allJournalPathsOf(site).filter((candidate) => ownerOf(candidate, site.path) === owner);
}

/** Those that were set aside, oldest first. It lists their folders. */
export function listJournalsSetAside(site: Site): string[] {
  const prefixes = allJournalPathsOf(site).map((journal) => journal + ASIDE);
  const list = (folder: string): string[] => {
    try {
      return io.list(folder);
    } catch (error) {
      if (failedWith(error, 'ENOENT') || folder !== dirname(site.path)) return [];
      throw error;
    }
  };
  return [...new Set(prefixes.map((prefix) => dirname(prefix)))]
    .flatMap((folder) => list(folder).map((name) => join(folder, name)))
    .filter((other) => prefixes.some((prefix) => other.startsWith(prefix)))
    .filter((other) => ownerOf(other, site.path) === 'ours')
    .sort((one, other) => one.length - other.length || one.localeCompare(other));
}

/** The same, found by trying their names, so that opening a file costs no more in a huge folder. */
export function findJournalsSetAside(site: Site): string[] {
  const found: string[] = [];
  for (const journal of allJournalPathsOf(site)) {
    for (let number = 1, gap = 0; gap < LONGEST_GAP; number++) {
      const name = journal + ASIDE + number;
      gap = attempt(() => io.lstat(name)) ? 0 : gap + 1;
      if (gap === 0 && ownerOf(name, site.path) === 'ours') found.push(name);
    }
  }
  return found;
}

/** The name that a journal had before it was set aside. */
export function usualNameOf(journal: string): string {
  return journal.replace(/\.aside-\d+$/, '');
}

export function asideNameOf(journal: string): string {
  return freeName(usualNameOf(journal) + ASIDE);
}

export function setAside(journal: string): string {
  const aside = asideNameOf(journal);
  patiently(() => io.rename(journal, aside));
  return aside;
}
