// How a file is known again: by a buffer before it saves, and by a journal before it is replayed.
import { sameFile } from '../inode.js';
import { failedWith, io, onDemand, readAt, withFile } from '../io.js';
import type { Status } from '../io.js';

/** The part of a file's status that tells whether it was written. */
export type Stamp = Pick<
  Status,
  'dev' | 'ino' | 'inoRest' | 'size' | 'mtimeMs' | 'ctimeMs' | 'nlink' | 'mode' | 'uid' | 'gid'
>;

export interface Identity {
  readonly stamp: Stamp;
  /** Whether `sample` is all of the file. */
  readonly whole: boolean;
  readonly sample: Buffer;
}

/** An identity as a journal stores it. Either `sha256` or both of the others are there. */
export interface Fingerprint {
  readonly size: number;
  readonly sha256?: string;
  readonly mtimeMs?: number;
  readonly sampleSha256?: string;
}

const SAMPLE_BLOCKS = 8;
const BLOCK_SIZE = 4096;
/** A file up to this size is always known by all of its bytes. */
const ALWAYS_WHOLE = 128 * 1024;
export const UNKNOWN_TIME = -1;
export const COPY_SIZE = 1024 * 1024;

export function stampOf({
  dev,
  ino,
  inoRest = 0,
  size,
  mtimeMs,
  ctimeMs,
  nlink,
  mode,
  uid,
  gid,
}: Stamp): Stamp {
  return { dev, ino, inoRest, size, mtimeMs, ctimeMs, nlink, mode, uid, gid };
}

/** A change time that moved for no visible reason means a write whose modification time was set back. */
export function looksUnwritten(was: Stamp, now: Stamp): boolean {
  if (!sameFile(was, now) || was.size !== now.size || was.mtimeMs !== now.mtimeMs) return false;
  const explained = (['nlink', 'mode', 'uid', 'gid'] as const).some((field) => was[field] !== now[field]);
  return explained || was.ctimeMs === now.ctimeMs || was.ctimeMs === UNKNOWN_TIME;
}

/** Blocks spread evenly over the first `size` bytes, from the very first to the very last. */
export function readSample(fd: number, size: number, whole: boolean): Buffer {
  if (whole) return readAt(fd, Buffer.allocUnsafe(size), 0);
  const blocks = Array.from({ length: SAMPLE_BLOCKS }, (_, index) => {
    const at = Math.floor((index * (size - BLOCK_SIZE)) / (SAMPLE_BLOCKS - 1));
    return readAt(fd, Buffer.allocUnsafe(BLOCK_SIZE), at);
  });
  return Buffer.concat(blocks);
}

export function identify(fd: number, wholeUpTo: number, stats: Stamp = io.fstat(fd)): Identity {
  const whole = stats.size <= Math.max(wholeUpTo, ALWAYS_WHOLE);
  return { stamp: stampOf(stats), whole, sample: readSample(fd, stats.size, whole) };
}

/** What has become of a file, if anything. Touching one that is known whole does not count. */
export function changeSince(
  { stamp, whole, sample }: Identity,
  path: string,
): 'changed' | 'deleted' | undefined {
  try {
    return withFile(path, 'read', (fd) => {
      const now = io.fstat(fd);
      const alike = now.isFile() && now.size === stamp.size && (whole || looksUnwritten(stamp, now));
      return alike && readSample(fd, now.size, whole).equals(sample) ? undefined : 'changed';
    });
  } catch (error) {
    if (failedWith(error, 'ENOENT', 'ENOTDIR')) return 'deleted';
    throw error;
  }
}

/** The first `size` bytes, each block in the same reused buffer. */
export function* blocksOf(
  fd: number,
  size: number,
  from: number = 0,
): Generator<[bytes: Buffer, at: number]> {
  const block = Buffer.allocUnsafe(Math.min(size, COPY_SIZE));
  for (let at = from; at < size; at += block.length) {
    const wanted = block.subarray(0, Math.min(block.length, size - at));
    if (readAt(fd, wanted, at) !== wanted) throw new Error('the file became shorter while it was read');
    yield [wanted, at];
  }
}

const sha256Of = (bytes: Buffer): string =>
  onDemand.crypto().createHash('sha256').update(bytes).digest('hex');

export function fingerprintOf({ stamp, whole, sample }: Identity): Fingerprint {
  if (whole) return { size: sample.length, sha256: sha256Of(sample) };
  return { size: stamp.size, mtimeMs: stamp.mtimeMs, sampleSha256: sha256Of(sample) };
}

export function sha256OfFile(fd: number, size: number): string {
  const hash = onDemand.crypto().createHash('sha256');
  for (const [bytes] of blocksOf(fd, size)) hash.update(bytes);
  return hash.digest('hex');
}

/** With `force`, a file that is known only by its time and its sample may have another time. */
export function fits(
  fingerprint: Fingerprint,
  fd: number,
  { size, mtimeMs }: Stamp,
  force: boolean,
): boolean {
  const { sha256, sampleSha256 } = fingerprint;
  if (size !== fingerprint.size) return false;
  // Copies that keep the time round it, to the millisecond at best.
  const timeFits = Math.abs(mtimeMs - (fingerprint.mtimeMs ?? NaN)) < 1 || (force && sha256 === undefined);
  if (size > ALWAYS_WHOLE && timeFits && sha256Of(readSample(fd, size, false)) === sampleSha256) return true;
  return sha256 !== undefined && sha256OfFile(fd, size) === sha256;
}
