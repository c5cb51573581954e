// Work on a plain file that makes no buffer for it. It refuses what `openFile` and `StageSave` would.
import { DistantCompanions } from '../../../storage/companions.js';
import { findJournals, findJournalsSetAside } from '../../../storage/journal/names.js';
import { refuseIfLocked } from '../../../storage/lock/lock.js';
import { realPathOf, sidecarOf } from '../../../storage/paths.js';
import { readPlainFile } from '../../../storage/plain-file.js';
import type { PlainFile } from '../../../storage/plain-file.js';
import { findLeftover } from '../../../storage/save/backup.js';
import { stageBytes } from '../../../storage/save/stage-bytes.js';
import { checkTarget } from '../../../storage/save/stage.js';
import { checkStateFolder } from '../../../storage/state-folder.js';
import { looksUnwritten } from '../../../storage/store/identity.js';
import type { StagedSave } from './batch.js';
import { saveFailed } from './save.js';

export interface Candidate {
  readonly path: string;
  /** Whether it is no symbolic link, and its folder was seen to hold no lock, journal or backup. */
  readonly isAlone?: boolean;
}

/**
 * Its methods give nothing, or throw, for a file that needs more care. They have then changed nothing,
 * and the caller opens the file as a buffer, which deals with it or says what is wrong.
 */
export class PlainFiles {
  private readonly stateFolder: string | undefined;
  private distant: DistantCompanions | undefined;

  constructor(
    stateFolder: string | boolean | undefined,
    /** Whether a file that another program has locked is refused. */
    private readonly writes: boolean,
  ) {
    this.stateFolder = checkStateFolder(stateFolder);
  }

  read(candidate: Candidate, mostBytes: number): PlainFile | undefined {
    const file = readPlainFile(candidate.path, mostBytes);
    if (!file || this.hasNoCompanions(candidate, file)) return file;
    const path = realPathOf(candidate.path);
    if (this.writes) refuseIfLocked({ path, stateFolder: this.stateFolder });
    return findLeftover(path) ? undefined : file;
  }

  /** Like `StageSave`, for a file that `read` gave. The promise is kept once the bytes are on the disk. */
  stage(
    candidate: Candidate,
    file: PlainFile,
    bytes: Uint8Array,
    tag: string,
  ): Promise<StagedSave> | undefined {
    const { stateFolder } = this;
    const path = realPathOf(candidate.path);
    const site = { path, stateFolder };
    const isBare = this.hasNoCompanions(candidate, file);
    if (!isBare && findJournals(site).length + findJournalsSetAside(site).length > 0) return undefined;
    const existing = checkTarget(path, false);
    if (!existing || !looksUnwritten(file.status, existing)) return undefined;
    return stageBytes(bytes, { path, temporary: sidecarOf(path, 'new', tag), existing }).then(
      (staged) => ({ ...staged, status: existing, ...(stateFolder && { stateFolder }) }),
      (cause) => Promise.reject(saveFailed(path, cause)),
    );
  }

  private hasNoCompanions({ path, isAlone }: Candidate, { status }: PlainFile): boolean {
    if (!isAlone || !this.writes) return isAlone === true;
    return !(this.distant ??= new DistantCompanions(this.stateFolder)).mayInclude(path, status);
  }
}
