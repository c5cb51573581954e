// The first half of a save: the new bytes are written beside the file, which is not touched yet.
import { VipbufError } from '../../buffer/index.js';
import { inheritAccess } from '../access.js';
import {
  attempt,
  close,
  failedWith,
  io,
  isDenied,
  isWindows,
  RETRY_DELAYS_MS,
  sleep,
  writeAt,
} from '../io.js';
import type { Steps } from '../steps.js';
import { COPY_SIZE, stampOf } from '../store/identity.js';
import type { Stamp } from '../store/identity.js';
import { copyInto } from './encoder.js';
import type { Copy } from './encoder.js';

export interface Staged {
  /** The file to be replaced, with no symbolic links. */
  readonly path: string;
  /** Where its new bytes are. */
  readonly temporary: string;
  /** Whether renaming would lose the file's other names, its owner or its attributes. */
  readonly inPlace: boolean;
  /** Set if the new bytes are yet to be synced. */
  readonly unsynced?: boolean;
}

/** What gives a file's new bytes in order, such as an `Encoder`. */
export interface Output {
  segments(): Iterable<Buffer | Copy>;
}

export interface StagePlan {
  readonly path: string;
  readonly temporary: string;
  /** The file that is there now, if any. */
  readonly existing: Stamp | undefined;
  /** The mode of a file that is new. */
  readonly mode: number;
  readonly expectedSize: number;
  /** Leaves the sync of a small file to the commit, which makes many at once. */
  readonly deferSync?: boolean;
}

/** The file that a save would replace, if there is one. It must be one that may be written. */
export function checkTarget(path: string, force: boolean): Stamp | undefined {
  const stats = io.lstat(path);
  if (!stats) return undefined;
  if (!stats.isFile())
    throw new VipbufError('SAVE_FAILED', `${path} is not a regular file. Save under another name.`);
  if (!force && ((stats.mode & 0o222) === 0 || !mayWrite(path))) {
    throw new VipbufError(
      'READ_ONLY',
      `${path} is write-protected (mode ${(stats.mode & 0o777).toString(8)}). Save with { force: true }, or under another name.`,
    );
  }
  return stampOf(stats);
}

function mayWrite(path: string): boolean {
  try {
    io.checkWritable(path);
    return true;
  } catch (error) {
    if (isDenied(error)) return false;
    throw error;
  }
}

/** The disk is set to work each time that this much more has been written. */
const HEAD_START_BYTES = 32 * 1024 * 1024;

/**
 * Has the disk take a big file while the rest is still being written, so that the sync that counts
 * finds little to wait for. It has its own descriptor, since each is told of a disk's error only once.
 */
class HeadStart {
  private fd: number | undefined;
  /** The save, and the syncs that have not called back. */
  private users: number = 1;
  private started: number = 0;

  constructor(private readonly path: string) {}

  get hasStarted(): boolean {
    return this.started > 0;
  }

  noteWritten(size: number): void {
    if (size < this.started + HEAD_START_BYTES) return;
    this.started = size;
    attempt(() => {
      io.startSync((this.fd ??= io.open(this.path, 'update')), () => this.release());
      this.users++;
    });
  }

  release(): void {
    if (--this.users === 0 && this.fd !== undefined) close(this.fd);
  }
}

/** One block serves all saves that run at a stretch. */
let spareBlock: Buffer | undefined;

function* writeAll(fd: number, encoder: Output, expectedSize: number, headStart: HeadStart): Steps {
  const block = spareBlock ?? Buffer.allocUnsafe(COPY_SIZE);
  spareBlock = undefined;
  let written = 0;
  let filled = 0;
  const write = (bytes: Buffer): void => {
    writeAt(fd, bytes, written);
    written += bytes.length;
    headStart.noteWritten(written);
    filled = 0;
  };
  for (const segment of encoder.segments()) {
    let taken = 0;
    if (filled + segment.length > block.length) {
      // The kernel takes whole blocks of a file quicker than writes that start and end within its pages.
      if (Buffer.isBuffer(segment)) filled += taken = segment.copy(block, filled);
      write(block.subarray(0, filled));
      yield { done: written, total: Math.max(expectedSize, written + segment.length - taken) };
    }
    if (!Buffer.isBuffer(segment))
      filled += copyInto(block.subarray(filled, filled + segment.length), segment).length;
    else if (segment.length - taken <= block.length) filled += segment.copy(block, filled, taken);
    else write(segment.subarray(taken));
  }
  write(block.subarray(0, filled));
  spareBlock = block;
  yield { done: written, total: written };
}

export function* stage(
  encoder: Output,
  { path, temporary, existing, mode, expectedSize, deferSync }: StagePlan,
): Steps<Staged> {
  const fd = io.open(temporary, 'create', existing ? 0o600 : mode);
  const headStart = new HeadStart(temporary);
  try {
    yield* writeAll(fd, encoder, expectedSize, headStart);
    yield { writeBack: temporary };
    const inPlace =
      existing !== undefined && (existing.nlink > 1 || !inheritAccess(fd, temporary, path, existing));
    // Windows syncs only through a descriptor that may write, which a protected file will not give again.
    if (deferSync && !headStart.hasStarted && !isWindows())
      return { path, temporary, inPlace, unsynced: true };
    io.sync(fd);
    return { path, temporary, inPlace };
  } catch (error) {
    attempt(() => io.unlink(temporary));
    throw error;
  } finally {
    headStart.release();
    close(fd);
  }
}

/** Puts the new file in the old one's place. Says false where only writing in place can do that. */
export function renameOver({ path, temporary }: Staged): boolean {
  for (let attempts = 0; ; attempts++) {
    try {
      io.rename(temporary, path);
      return true;
    } catch (error) {
      // A virus scanner holds a file for a moment. A mounted file refuses for good.
      if (!failedWith(error, 'EPERM', 'EACCES', 'EBUSY', 'EXDEV')) throw error;
      if (attempts < RETRY_DELAYS_MS.length) sleep(RETRY_DELAYS_MS[attempts]);
      else if (io.lstat(path)) return false;
      else throw error;
    }
  }
}
