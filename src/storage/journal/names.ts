import { basename, dirname, join, parse } from 'node:path';
import { failedWith, io, withFile } from '../io.js';
import { freeName, shortened } from '../paths.js';
import { isTrusted } from '../save/in-place.js';
import { readFirstLine } from './records.js';

const SUFFIX = '_journal.log';
const ASIDE = '.aside-';

/** The names that a file's journal may have, in the order in which they are tried. */
export function journalPathsOf(path: string): string[] {
  const name = basename(path);
  const stems = [shortened(parse(name).name), shortened(name), `${shortened(name)}.vipbuf`];
  return [...new Set(stems)].map((stem) => join(dirname(path), stem + SUFFIX));
}

function isJournalOf(path: string, candidate: string): boolean {
  const stats = io.lstat(candidate);
  if (!stats?.isFile() || !isTrusted(stats.uid, path)) return false;
  try {
    return withFile(candidate, 'read', readFirstLine)?.fileName === basename(path);
  } catch (error) {
    if (failedWith(error, 'EACCES', 'ENOENT')) return false;
    throw error;
  }
}

export function findJournals(path: string): string[] {
  return journalPathsOf(path).filter((candidate) => isJournalOf(path, candidate));
}

export function findJournalsSetAside(path: string): string[] {
  const prefixes = journalPathsOf(path).map((journal) => journal + ASIDE);
  return io
    .list(dirname(path))
    .map((name) => join(dirname(path), name))
    .filter((other) => prefixes.some((prefix) => other.startsWith(prefix)) && isJournalOf(path, other))
    .sort((one, other) => one.length - other.length || one.localeCompare(other));
}

export function asideNameOf(journal: string): string {
  return freeName(journal + ASIDE);
}

export function setAside(journal: string): string {
  const aside = asideNameOf(journal);
  io.rename(journal, aside);
  return aside;
}
