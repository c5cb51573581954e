// A private folder for what is kept about files, so that nothing has to lie beside them.
import { basename, dirname, isAbsolute, join, resolve } from 'node:path';
import { check } from '../buffer/index.js';
import { attempt, explain, io, isWindows, onDemand, syncFolderOf } from './io.js';
import { checkPath, folded, isUrl, keyOf } from './paths.js';
import type { FilePath } from './paths.js';

/** A file, with no symbolic links in its path, and the state folder that its user chose. */
export interface Site {
  readonly path: string;
  readonly stateFolder?: string;
}

/** Every writer looks here, so this is worked out by hand: loading env-paths would add 10 ms to opening a file. */
function usualFolder(): string {
  const home = (...parts: string[]): string => join(onDemand.os().homedir(), ...parts);
  const { LOCALAPPDATA, XDG_STATE_HOME = '' } = process.env;
  if (isWindows()) return resolve(LOCALAPPDATA || home('AppData', 'Local'), 'vipbuf', 'Data');
  if (process.platform === 'darwin') return resolve(home('Library', 'Application Support', 'vipbuf'));
  return resolve(isAbsolute(XDG_STATE_HOME) ? XDG_STATE_HOME : home('.local', 'state'), 'vipbuf');
}

/** The absolute path that the option `stateFolder` stands for. */
export function checkStateFolder(option: boolean | FilePath | undefined): string | undefined {
  if (option === undefined || option === false) return undefined;
  if (typeof option === 'string' || isUrl(option)) return resolve(checkPath(option, 'stateFolder'));
  if (option !== true) check.fail('stateFolder', "true, false or a folder's path", option);
  try {
    return usualFolder();
  } catch (cause) {
    throw explain(cause, 'OPEN_FAILED', 'Cannot find the usual state folder', 'Give stateFolder a path.');
  }
}

/** Makes the folder, for its user alone, and so that it outlasts a power cut. */
export function createStateFolder(folder: string): void {
  if (io.lstat(folder)) return;
  if (dirname(folder) !== folder) createStateFolder(dirname(folder));
  io.mkdir(folder, 0o700);
  syncFolderOf(folder);
}

/**
 * The path that stands for a file in a state folder. No file has this path: the names of the
 * file's lock and journal are made from it, as they are otherwise made from the file's own.
 */
export function standInFor(path: string, stateFolder: string): string {
  const hint = [...folded(basename(path))].slice(0, 32).join('');
  return join(stateFolder, `${keyOf(path)}-${hint.replaceAll('.', '_')}`);
}

/** The path from which the names of this user's lock and journal are made. */
export function ownStemOf({ path, stateFolder }: Site): string {
  return stateFolder === undefined ? path : standInFor(path, stateFolder);
}

/** The same for writers with other settings, as far as those can be known. */
export function otherStemsOf({ path, stateFolder }: Site): string[] {
  const stems = stateFolder === undefined ? [] : [path];
  const folder = attempt(usualFolder);
  if (folder !== undefined && folder !== stateFolder && attempt(() => io.lstat(folder)))
    stems.push(standInFor(path, folder));
  return stems;
}

/** The state folders in which a writer looks for locks and journals. */
export function stateFoldersOf(chosen: string | undefined): string[] {
  return [chosen, attempt(usualFolder)].filter((folder) => folder !== undefined);
}
