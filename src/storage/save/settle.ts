// What opening and saving do about an earlier save that was interrupted.
import { attempt, io, remove, withFile } from '../io.js';
import { freeName, sidecarOf } from '../paths.js';
import { ownStemOf } from '../state-folder.js';
import type { Site } from '../state-folder.js';
import { loadFile } from '../store/load.js';
import type { Loaded, LoadOptions } from '../store/load.js';
import { clearSpentBackups, findLeftover } from './backup.js';
import { isInCommit, settleCommit, viewCommit } from './commit/recovery.js';
import { restore } from './in-place.js';

function notRestored(path: string, reason: string, place: string): string {
  return `A save of ${path} was interrupted, and the file may be half written. Its backup was not restored, because ${reason}. The text before that save is in ${place}.`;
}

/** Whether a save has left something beside the file that `settle` must deal with. */
export function isUnsettled(path: string): boolean {
  return isInCommit(path) || findLeftover(path) !== undefined;
}

/** Clears up after a save that was interrupted, and says what the user should know. Needs the lock. */
export function settle(site: Site, before: 'opening' | 'saving', takeOver?: boolean): string | undefined {
  const warnings = [settleCommit(site.path, takeOver), settleBackup(site, before)];
  return warnings.filter(Boolean).join(' ') || undefined;
}

/** The same for a save of one file. A backup that another user may yet restore stays, until a save needs its name. */
export function settleBackup(site: Site, before: 'opening' | 'saving'): string | undefined {
  const { path } = site;
  const place = sidecarOf(path, 'old');
  const found = findLeftover(path);
  let warning: string | undefined;
  if (found?.kind === 'unknown' && before === 'opening') return undefined;
  if (found?.kind === 'needed') {
    restore(path, found.backup);
    warning = `A save of ${path} was interrupted, and the file has been restored from its backup.`;
  } else if (found?.kind === 'spent') {
    io.unlink(place);
  } else if (found) {
    const kept = freeName(`${place}-`);
    io.rename(place, kept);
    if (found.kind === 'unfit')
      attempt(() => withFile(kept, 'update', (fd) => io.truncate(fd, found.backup.size)));
    warning = notRestored(path, found.reason, kept);
  }
  for (const stem of new Set([path, ownStemOf(site)])) remove(sidecarOf(stem, 'log'));
  remove(sidecarOf(path, 'new'));
  if (found && 'backup' in found) remove(found.backup.temporary);
  clearSpentBackups(path);
  return warning;
}

/** Loads a file, or if an interrupted save of it is yet to be taken back, its old bytes. */
export function loadIntact(path: string, options: LoadOptions, warnings: string[] = []): Loaded {
  const commit = viewCommit(path);
  if (commit?.warning && !warnings.includes(commit.warning)) warnings.push(commit.warning);
  if (commit?.oldBytes) return loadFile(commit.oldBytes, options);
  const found = commit?.isDone ? undefined : findLeftover(path);
  if (!found || found.kind === 'spent') return loadFile(path, options);
  const place = sidecarOf(path, 'old');
  const warning =
    found.kind === 'needed'
      ? `A save of ${path} has not finished, so its text was read from the backup ${place}.`
      : notRestored(path, found.reason, place);
  if (!warnings.includes(warning)) warnings.push(warning);
  return found.kind === 'needed' ? loadFile(place, options, found.backup.size) : loadFile(path, options);
}
