// Saves of many files that happen together or not at all.
import { check } from '../../../buffer/index.js';
import { explain, io, randomTag, remove } from '../../../storage/io.js';
import { Lock, refuseIfLocked } from '../../../storage/lock/lock.js';
import { checkPath, realPathOf, sidecarOf } from '../../../storage/paths.js';
import type { FilePath } from '../../../storage/paths.js';
import { findLeftover } from '../../../storage/save/backup.js';
import { commitAll } from '../../../storage/save/commit/commit.js';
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

/** New bytes that wait beside their file. It is plain data, so it outlives its buffer and can go to another thread. */
export interface StagedSave {
  /** The file to be replaced, with no symbolic links. */
  readonly path: string;
  /** Where the new bytes are. */
  readonly temporary: string;
  /** Whether the file will be overwritten, since renaming would lose its other names, its owner or its attributes. */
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
  /** Stages over another program's changes and over write protection. */
  readonly force?: boolean;
  /** Up to 16 letters and digits for the temporary file's name, so that `discardStagedSave` can find it. */
  readonly tag?: string;
  /** Leaves syncing the new bytes to `commitStagedSaves`, which is much faster for many small files. */
  readonly deferSync?: boolean;
  /** Called after each megabyte. A throw from it stops the staging and deletes the temporary file. */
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

/** Deletes what `StageSave({ tag })` wrote for a file, even if it was cut short. Without such a save it does nothing. */
export function discardStagedSave(file: FilePath, tag: string): void {
  const path = checkPath(file);
  checkTag(tag);
  try {
    remove(sidecarOf(realPathOf(path), 'new', tag));
  } catch (cause) {
    throw explain(cause, 'SAVE_FAILED', `Cannot delete the temporary file of ${path}`);
  }
}

/** Throws `OCCUPIED` if a file is open for writing, here or elsewhere. It locks and creates nothing. */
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
 * Gives each file its staged bytes. If one is open for writing, has changed or cannot be replaced, all keep
 * their old ones. Either way no temporary file stays. After a crash, the next open of any of the files for
 * writing finishes the commit or takes it back.
 */
export function commitStagedSaves(saves: readonly StagedSave[]): void {
  if (!Array.isArray(saves)) check.fail('The staged saves', 'an array', saves);
  for (const staged of saves as readonly StagedSave[]) {
    const valid =
      typeof staged?.path === 'string' && String(staged.temporary).endsWith('.vipbuf-new') && staged.status;
    if (!valid) check.fail('Each staged save', 'what StageSave returned', staged);
  }
  const locks: Lock[] = [];
  const checkFile = ({ path, stateFolder, status, inPlace }: StagedSave): void => {
    const site = { path, stateFolder };
    // The record of the commit serves as a lock beside the file, but not for its other names or in a state folder.
    if (inPlace || stateFolder !== undefined) locks.push(new Lock(site));
    else refuseIfLocked(site);
    if (inPlace || findLeftover(path)) settleBackup(site, 'saving');
    const now = io.lstat(path);
    if (!now || !looksUnwritten(status as Stamp, now)) throw fileChanged(path, now ? 'changed' : 'deleted');
  };
  try {
    commitAll(saves.map((staged) => ({ ...staged, check: () => checkFile(staged) })));
  } finally {
    for (const lock of locks) lock.release();
  }
}
