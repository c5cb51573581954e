// Work on a plain file that makes no buffer for it. It refuses what `openFile` and `StageSave` would.
import { basename, dirname, join } from 'node:path';
import { DistantCompanions } from '../../../storage/companions.js';
import { findJournals, findJournalsSetAside } from '../../../storage/journal/names.js';
import { refuseIfLocked } from '../../../storage/lock/lock.js';
import { realPathOf, sidecarOf } from '../../../storage/paths.js';
import { readPlainBytes, readPlainFile } from '../../../storage/plain-file.js';
import type { PlainFile } from '../../../storage/plain-file.js';
import { isUnsettled } from '../../../storage/save/settle.js';
import { stageBytes } from '../../../storage/save/stage-bytes.js';
import { checkTarget } from '../../../storage/save/stage.js';
import { checkStateFolder } from '../../../storage/state-folder.js';
import { looksUnwritten } from '../../../storage/store/identity.js';
import type { StagedSave } from './batch.js';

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
  private listed: DistantCompanions | undefined;
  private lastFolder: { folder: string; real: string } | undefined;

  constructor(
    stateFolder: string | boolean | undefined,
    /** Whether a file that another program has locked is refused. */
    private readonly writes: boolean,
  ) {
    this.stateFolder = checkStateFolder(stateFolder);
  }

  /** Reads a file that is alone, at the least cost. Its bytes cannot be staged. */
  peek(path: string): Buffer | undefined {
    return this.writes && this.distant.mayHoldLocks ? undefined : readPlainBytes(path);
  }

  read(candidate: Candidate): PlainFile | undefined {
    const { path, isAlone } = candidate;
    // This comes before the read, since another thread may be taking back an interrupted save of the file.
    if (!isAlone && isUnsettled(realPathOf(path))) return undefined;
    const file = readPlainFile(path);
    if (file && this.writes && !this.hasNoCompanions(candidate, file))
      refuseIfLocked({ path: realPathOf(path), stateFolder: this.stateFolder });
    return file;
  }

  /** Like `StageSave` with `deferSync`, for a file that `read` gave. */
  stage(candidate: Candidate, file: PlainFile, bytes: Uint8Array, tag: string): StagedSave | undefined {
    const { stateFolder } = this;
    const path = this.realPathOf(candidate);
    const site = { path, stateFolder };
    const isBare = this.hasNoCompanions(candidate, file);
    if (!isBare && findJournals(site).length + findJournalsSetAside(site).length > 0) return undefined;
    const existing = checkTarget(path, false);
    if (!existing || !looksUnwritten(file.status, existing)) return undefined;
    const staged = stageBytes(bytes, path, sidecarOf(path, 'new', tag), existing);
    return { ...staged, status: existing, ...(stateFolder && { stateFolder }) };
  }

  private hasNoCompanions(candidate: Candidate, { status }: PlainFile): boolean {
    return candidate.isAlone === true && !this.distant.mayInclude(() => this.realPathOf(candidate), status);
  }

  private get distant(): DistantCompanions {
    return (this.listed ??= new DistantCompanions(this.stateFolder));
  }

  /** Following a path's links takes a system call for each of its parts, and files come folder by folder. */
  private realPathOf({ path, isAlone }: Candidate): string {
    if (!isAlone) return realPathOf(path);
    const folder = dirname(path);
    if (this.lastFolder?.folder !== folder) this.lastFolder = { folder, real: realPathOf(folder) };
    return join(this.lastFolder.real, basename(path));
  }
}
