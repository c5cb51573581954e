// Saves of many files that happen together or not at all.
import { check } from '../../../buffer/index.js';
import { DistantCompanions } from '../../../storage/companions.js';
import { explain, io, randomTag, remove } from '../../../storage/io.js';
import { Lock, refuseIfLocked } from '../../../storage/lock/lock.js';
import { checkPath, realPathOf, sidecarOf } from '../../../storage/paths.js';
import type { FilePath } from '../../../storage/paths.js';
import { findLeftover } from '../../../storage/save/backup.js';
import { committing } from '../../../storage/save/commit/commit.js';
import { runRounds, runRoundsAsync } from '../../../storage/save/commit/sync-all.js';
import type { Rounds } from '../../../storage/save/commit/sync-all.js';
import { checkStateFolder } from '../../../storage/state-folder.js';
import { allowForTouch } from './touched.js';
import type { Session } from '../session.js';
import { checkTaskOptions, runNow } from '../../../storage/steps.js';
import type { FileProgress } from '../../../storage/steps.js';
import { looksUnwritten } from '../../../storage/store/identity.js';
import type { Stamp } from '../../../storage/store/identity.js';
import { takeTurn } from './commands.js';
import { Encoder } from '../../../storage/save/encoder.js';
import { settleBackup } from '../../../storage/save/settle.js';
import { fileChanged, saveFailed } from './save.js';
import { checkTarget, stage } from '../../../storage/save/stage.js';

/**
 * A save whose new bytes are written beside the file, but not yet committed. It is plain data, so it outlives
 * its buffer, and can be sent to another thread.
 */
export interface StagedSave {
  /** The file to be replaced, with no symbolic links. */
  readonly path: string;
  /** The path of the temporary file that holds the new bytes. */
  readonly temporary: string;
  /**
   * Whether the file will be overwritten in place. That is done when a rename would lose its hard links, its
   * owner or its attributes.
   */
  readonly inPlace: boolean;
  /** Set if the new bytes are yet to be synced, which `commitStagedSaves` does. */
  readonly unsynced?: boolean;
  /** The file's status when the save was staged. */
  readonly status: Readonly<Record<string, number>>;
  /** The state folder of the buffer that staged it, where the file is locked while it is replaced. */
  readonly stateFolder?: string;
}

/** How to stage a save. */
export interface StageOptions {
  /** Stages the save even if another program has changed the file, or the file is write-protected. */
  readonly force?: boolean;
  /** Up to 16 letters and digits for the temporary file's name, so that `discardStagedSave` can find it. */
  readonly tag?: string;
  /** Leaves syncing the new bytes to `commitStagedSaves`, which is much faster for many small files. */
  readonly deferSync?: boolean;
  /** Called after each megabyte. If it throws, staging stops, and the temporary file is deleted. */
  readonly onProgress?: (progress: FileProgress) => void;
}

function checkTag(tag: unknown): string {
  const valid = /^[A-Za-z0-9]{1,16}$/.test(check.string(tag, 'The tag'));
  return valid ? (tag as string) : check.fail('The tag', '1 to 16 letters and digits', tag);
}

export function stageSave(session: Session, options: StageOptions | undefined): StagedSave {
  const {
    force = false,
    tag = randomTag(),
    deferSync = false,
    onProgress,
  } = check.options(options, 'The options', ['force', 'tag', 'deferSync', 'onProgress']);
  check.boolean(deferSync, 'deferSync');
  checkTaskOptions({ onProgress });
  check.boolean(force, 'force');
  takeTurn(session, 'StageSave');
  const { realPath: path, lock } = session.requireHome('StageSave');
  const site = session.siteOf(path);
  try {
    if (!lock?.isHeld()) refuseIfLocked(site);
    runNow(allowForTouch(session, force));
    const existing = checkTarget(path, force);
    const kind = existing ? !force && session.checkFile() : 'deleted';
    if (kind || !existing) throw fileChanged(path, kind || 'deleted');
    const temporary = sidecarOf(path, 'new', checkTag(tag));
    const encoder = new Encoder(session.buffer.Snapshot(), session.format);
    const staged = runNow(
      stage(encoder, { path, temporary, existing, mode: 0o600, expectedSize: existing.size, deferSync }),
      onProgress,
    );
    return { ...staged, status: existing, ...(site.stateFolder && { stateFolder: site.stateFolder }) };
  } catch (cause) {
    throw saveFailed(path, cause);
  }
}

/**
 * Deletes the temporary file that `StageSave({ tag })` wrote for a file, even an unfinished one. If there is
 * none, it does nothing.
 */
export function discardStagedSave(file: FilePath, tag: string): void {
  const path = checkPath(file);
  checkTag(tag);
  try {
    remove(sidecarOf(realPathOf(path), 'new', tag));
  } catch (cause) {
    throw explain(cause, 'SAVE_FAILED', `Cannot delete the temporary file of ${path}`);
  }
}

/**
 * Throws `OCCUPIED` if a file is open for writing, in this process or another. It takes no lock, and creates
 * no file.
 */
export function checkUnoccupied(
  file: FilePath,
  options?: { readonly stateFolder?: boolean | FilePath },
): void {
  const path = checkPath(file);
  // `paths.forEach(checkUnoccupied)` passes an index here.
  const given = typeof options === 'number' ? {} : check.options(options, 'The options', ['stateFolder']);
  const stateFolder = checkStateFolder(given.stateFolder);
  try {
    refuseIfLocked({ path: realPathOf(path), stateFolder });
  } catch (cause) {
    throw explain(cause, 'OPEN_FAILED', `Cannot open ${path}`);
  }
}

/**
 * Commits staged saves, all or none. If any of the files is open for writing, has changed or cannot be
 * replaced, they all keep their old bytes. The temporary files are deleted in either case.
 *
 * After a crash, the next open of any of the files for writing finishes the commit or rolls it back.
 */
export function commitStagedSaves(saves: readonly StagedSave[]): void {
  if (!Array.isArray(saves)) check.fail('The staged saves', 'an array', saves);
  for (const staged of saves as readonly StagedSave[]) {
    const valid =
      typeof staged?.path === 'string' && String(staged.temporary).endsWith('.vipbuf-new') && staged.status;
    if (!valid) check.fail('Each staged save', 'what StageSave returned', staged);
  }
  runRounds(commitOf(saves));
}

/** The same for the command. It is quicker for many files, since their syncs overlap on Node's pool of threads. */
export function commitStagedSavesAsync(saves: readonly StagedSave[]): Promise<void> {
  return runRoundsAsync(commitOf(saves));
}

/** From this many files on, listing the folders where locks can lie is quicker than looking for each file's. */
const FEWEST_TO_LIST = 8;

function* commitOf(saves: readonly StagedSave[]): Rounds {
  const locks: Lock[] = [];
  // It is made at the first check. All records exist by then, so a writer that it misses will find its file's record.
  let distant: DistantCompanions | undefined;
  const mayBeLocked = (path: string): boolean => {
    if (saves.length < FEWEST_TO_LIST || (distant ??= new DistantCompanions(undefined)).mayHoldLocks)
      return true;
    return io.lstat(sidecarOf(path, 'claim')) !== undefined;
  };
  const checkFile = ({ path, stateFolder, status, inPlace }: StagedSave): void => {
    const site = { path, stateFolder };
    // The record of the commit serves as a lock beside the file, but not for its other names or in a state folder.
    if (inPlace || stateFolder !== undefined) locks.push(new Lock(site));
    else if (mayBeLocked(path)) refuseIfLocked(site);
    if (inPlace || findLeftover(path)) settleBackup(site, 'saving');
    const now = io.lstat(path);
    // It has got another name since it was staged, and may be locked under that.
    if (now && now.nlink > 1 && !inPlace && stateFolder === undefined) refuseIfLocked(site);
    if (!now || !looksUnwritten(status as Stamp, now)) throw fileChanged(path, now ? 'changed' : 'deleted');
  };
  try {
    yield* committing(saves.map((staged) => ({ ...staged, check: () => checkFile(staged) })));
  } finally {
    for (const lock of locks) lock.release();
  }
}
