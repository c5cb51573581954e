import { isUtf8 } from 'node:buffer';
import { lstatSync, readdirSync } from 'node:fs';
import type { Dirent } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { mayBeCompanion } from '../../entries/command-support.js';
import { reasonOf } from '../terminal.js';
import { IS_WINDOWS } from './libraries.js';

/** What Node puts in a name in place of bytes that are not UTF-8. */
const REPLACEMENT = '\ufffd';

/** A file or a folder in a listing. Links and devices are not listed. */
export interface Entry {
  readonly name: string;
  readonly path: string;
  readonly isFolder: boolean;
  /** Whether the real name is not UTF-8, so that `path` does not lead to it. */
  readonly isGarbled: boolean;
  /** Whether nothing in its folder looks like a lock, a journal or the backup of an interrupted save. */
  readonly isAlone: boolean;
}

/** The path that an argument stands for, which may be a `file:` URL. */
export function pathOf(argument: string): string {
  if (!/^file:\//i.test(argument)) return argument;
  return reading(argument, () => fileURLToPath(argument));
}

export function reading<T>(path: string, read: () => T): T {
  try {
    return read();
  } catch (cause) {
    throw new Error(`${path}: Cannot read it: ${reasonOf(cause)}.`, { cause });
  }
}

export function list(folder: string): Entry[] {
  let entries = reading<Dirent<string | Buffer>[]>(folder, () =>
    readdirSync(folder, { withFileTypes: true }),
  );
  if (entries.some(({ name }) => name.includes(REPLACEMENT)))
    entries = reading(folder, () => readdirSync(folder, { withFileTypes: true, encoding: 'buffer' }));
  const isAlone = !entries.some(({ name }) => mayBeCompanion(name.toString()));
  // What `join` would put before each name. Calling it for each shows in a big tree.
  const prefix = join(folder, '_').slice(0, -1);
  const listed: Entry[] = [];
  for (const entry of entries) {
    const name = entry.name.toString();
    const path = prefix + name;
    const isGarbled = typeof entry.name !== 'string' && !isUtf8(entry.name);
    // Windows lists every reparse point as a link, also the files of OneDrive.
    const kind = IS_WINDOWS && entry.isSymbolicLink() ? reading(path, () => lstatSync(path)) : entry;
    const isFolder = kind.isDirectory();
    if (isFolder || kind.isFile()) listed.push({ name, path, isFolder, isGarbled, isAlone });
  }
  return listed;
}

/** Whether a path stands for one that is not UTF-8, as when the shell has expanded `*` to it. */
export function isGarbled(path: string): boolean {
  if (!path.includes(REPLACEMENT)) return false;
  const folder = dirname(path);
  if (isGarbled(folder)) return true;
  const namesakes = list(folder).filter(({ name }) => name === basename(path));
  return namesakes.length > 0 && namesakes.every((entry) => entry.isGarbled);
}

/** The way down from a folder to a path, written with `/`. Nothing if the path lies outside the folder. */
export function pathBelow(folder: string, path: string): string | undefined {
  const below = relative(folder, path);
  return below.split(sep, 1)[0] === '..' || isAbsolute(below) ? undefined : below.replaceAll(sep, '/');
}
