// Work on a plain file that makes no buffer for it. It refuses what `openFile` and `StageSave` would.
import { basename, dirname, join, sep } from 'node:path';
import { DistantCompanions } from '../../../storage/companions.js';
import { close, io, openRegular } from '../../../storage/io.js';
import type { Status } from '../../../storage/io.js';
import { findJournals, findJournalsSetAside } from '../../../storage/journal/names.js';
import { refuseIfLocked } from '../../../storage/lock/lock.js';
import { realPathOf, sidecarOf } from '../../../storage/paths.js';
import { plainBlocksOf, readPlainBytes, readPlainFile } from '../../../storage/plain-file.js';
import type { PlainFile } from '../../../storage/plain-file.js';
import { isUnsettled } from '../../../storage/save/settle.js';
import { checkTarget, stage } from '../../../storage/save/stage.js';
import { checkStateFolder } from '../../../storage/state-folder.js';
import { runNow } from '../../../storage/steps.js';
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
  private lastFolder: { folder: string; prefix: string } | undefined;

  constructor(
    stateFolder: string | boolean | undefined,
    /** Whether a file that another program has locked is refused. */
    private readonly writes: boolean,
  ) {
    this.stateFolder = checkStateFolder(stateFolder);
  }

  /** Reads a file that is alone, at the least cost. Its bytes cannot be staged. */
  peek(path: string): Buffer | undefined {
    return this.mayBeLocked(path) ? this.read({ path, isAlone: true })?.bytes : readPlainBytes(path);
  }

  /** For a file that is alone. It makes no system call. */
  mayBeLocked(path: string): boolean {
    return this.writes && this.distant.mayLockName(path);
  }

  read(candidate: Candidate): PlainFile | undefined {
    const file = this.isSettled(candidate) ? readPlainFile(candidate.path) : undefined;
    if (file && this.writes) this.refuseIfLocked(candidate, file.status);
    return file;
  }

  /** Calls `work` with a way to read a big file in blocks of whole lines, as often as it likes. */
  inBlocks<T>(
    candidate: Candidate,
    work: (blocks: () => Iterable<Buffer>, status: Status) => T,
  ): T | undefined {
    if (!this.isSettled(candidate)) return undefined;
    const { fd, stats } = openRegular(candidate.path);
    function* blocks(): Generator<Buffer> {
      yield* plainBlocksOf(fd, stats.size);
      if (!looksUnwritten(stats, io.fstat(fd))) throw new Error('The file changed while it was read.');
    }
    try {
      if (this.writes) this.refuseIfLocked(candidate, stats);
      return work(blocks, stats);
    } finally {
      close(fd);
    }
  }

  /** Like `StageSave` with `deferSync`. `status` is the file's from before it was read. */
  stage(candidate: Candidate, status: Status, parts: Iterable<Buffer>, tag: string): StagedSave | undefined {
    const { stateFolder } = this;
    const path = this.realPathOf(candidate);
    const site = { path, stateFolder };
    const isBare = this.hasNoCompanions(candidate, status);
    if (!isBare && findJournals(site).length + findJournalsSetAside(site).length > 0) return undefined;
    const existing = checkTarget(path, false);
    if (!existing || !looksUnwritten(status, existing)) return undefined;
    const temporary = sidecarOf(path, 'new', tag);
    const plan = { path, temporary, existing, mode: 0o600, expectedSize: existing.size, deferSync: true };
    const staged = runNow(stage({ segments: () => parts }, plan));
    return { ...staged, status: existing, ...(stateFolder && { stateFolder }) };
  }

  /** Ask before reading, since another thread may be taking back an interrupted save of the file. */
  private isSettled({ path, isAlone }: Candidate): boolean {
    return isAlone === true || !isUnsettled(realPathOf(path));
  }

  private refuseIfLocked(candidate: Candidate, status: Status): void {
    if (this.hasNoCompanions(candidate, status)) return;
    refuseIfLocked({ path: this.realPathOf(candidate), stateFolder: this.stateFolder });
  }

  private hasNoCompanions(candidate: Candidate, status: Status): boolean {
    return candidate.isAlone === true && !this.distant.mayInclude(() => this.realPathOf(candidate), status);
  }

  private get distant(): DistantCompanions {
    return (this.listed ??= new DistantCompanions(this.stateFolder));
  }

  /** Following a path's links takes a system call for each of its parts, and files come folder by folder. */
  private realPathOf({ path, isAlone }: Candidate): string {
    if (!isAlone) return realPathOf(path);
    const folder = dirname(path);
    if (this.lastFolder?.folder !== folder)
      this.lastFolder = { folder, prefix: join(realPathOf(folder), sep) };
    return this.lastFolder.prefix + basename(path);
  }
}
