// `--backup`: each file's old bytes are staged like a save, so the copy is synced and no easier to read than the file.
import { lstatSync, realpathSync, renameSync, rmSync } from 'node:fs';
import { openFile } from '../index.js';
import type { StagedSave } from '../index.js';
import type { Input } from './job.js';
import { messageOf, notice, reasonOf, say } from './terminal.js';

/** The tag in the names of a run's staged backups. */
export const backupTag = (tag: string): string => `${tag}b`;

export function stageBackup(path: string, tag: string): StagedSave {
  // Bytes that are not edited are copied, so there is no need to detect their encoding.
  const buffer = openFile(path, { journal: false, encoding: 'utf-8' });
  try {
    return buffer.StageSave({ tag: backupTag(tag) });
  } finally {
    buffer.Close();
  }
}

/** A second run over a folder meets the first one's backups, which it is to replace and not to edit. */
export function withoutBackups(inputs: readonly Input[], suffix: string): Input[] {
  const real = inputs.map(({ path, size }) => (size === undefined ? path : realpathSync.native(path)));
  const backups = new Set(real.map((path) => path + suffix));
  return inputs.filter(({ path }, at) => {
    if (backups.has(real[at])) say(notice(`${path}: Skipped, since it is the backup of another file.`));
    return !backups.has(real[at]);
  });
}

/** Whether a failed commit left every file as it was. */
export const changedNothing = (error: unknown): boolean => messageOf(error).includes('No file was changed.');

/** Gives the backups their names and then runs `save`. If either fails, earlier backups are put back. */
export function withBackups(backups: readonly StagedSave[], suffix: string, save: () => void): void {
  const placed: { name: string; earlier: string | undefined }[] = [];
  const place = ({ path, temporary }: StagedSave): void => {
    const name = path + suffix;
    try {
      const stats = lstatSync(name, { throwIfNoEntry: false });
      if (stats?.isDirectory()) throw new Error('it is a folder');
      const earlier = stats && `${temporary}~`;
      if (earlier) renameSync(name, earlier);
      placed.push({ name, earlier });
      renameSync(temporary, name);
    } catch (cause) {
      throw new Error(`${name}: Cannot write the backup: ${reasonOf(cause)}. No file was changed.`, {
        cause,
      });
    }
  };
  try {
    backups.forEach(place);
    save();
  } catch (error) {
    // Where a file could not be put back, the backups are needed.
    if (!changedNothing(error)) throw error;
    for (const { name, earlier } of placed.splice(0)) {
      if (earlier) renameSync(earlier, name);
      else rmSync(name, { force: true });
    }
    throw error;
  } finally {
    for (const { earlier } of placed) if (earlier) rmSync(earlier, { force: true });
  }
}
