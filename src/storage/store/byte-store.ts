// Where the bytes of chunks lie: in memory, in a file of our own, or in one that others may write.
import { VipbufError } from '../../buffer/index.js';
import { close, explain, io, readAt, sleep } from '../io.js';
import { sameFile } from '../inode.js';
import { looksUnwritten, readSample } from './identity.js';
import type { Identity, Stamp } from './identity.js';

export interface ByteReader {
  /** Whether the bytes may have changed unseen, so that each chunk must be held against its checksum. */
  readonly suspect: boolean;
  /** The bytes from `at` on, as many as `into` holds. They may be returned in another buffer. */
  read(into: Buffer, at: number): Buffer;
}

export interface ByteStore extends ByteReader {
  /** The error for bytes that are not what they were. */
  changed(): VipbufError;
  /** Throws if bytes that have no checksum yet cannot be taken for those that the store was opened with. */
  checkUnscanned?(): void;
  /** Each buffer that uses the store retains it once and releases it once. */
  retain(): void;
  release(): void;
}

export class MemoryStore implements ByteStore {
  readonly suspect: boolean = false;

  constructor(private readonly bytes: Buffer) {}

  read(into: Buffer, at: number): Buffer {
    return this.bytes.subarray(at, at + into.length);
  }

  changed(): VipbufError {
    return new VipbufError(
      'FILE_CHANGED',
      'The bytes that the buffer was opened on have changed. Give openBytes a copy if you need to change the array.',
    );
  }

  retain(): void {}

  release(): void {}
}

/** Closes the descriptors of buffers that were dropped without `Close`. */
const forgotten = new FinalizationRegistry<number>(close);

/** An open file that nobody else writes. */
export class PrivateStore implements ByteStore {
  suspect: boolean = false;
  private users: number = 1;

  constructor(
    private descriptor: number,
    readonly name: string,
  ) {
    forgotten.register(this, descriptor, this);
  }

  get fd(): number {
    if (this.users > 0) return this.descriptor;
    throw new VipbufError(
      'CLOSED',
      `This text is stored in ${this.name}, which is closed. Read it before Close().`,
    );
  }

  read(into: Buffer, at: number): Buffer {
    try {
      const bytes = readAt(this.fd, into, at);
      // Checked after reading, so that a write cannot slip in between.
      this.verify();
      if (bytes !== into) throw this.changed();
      return bytes;
    } catch (error) {
      throw explain(error, 'READ_FAILED', `Cannot read ${this.name}`);
    }
  }

  changed(): VipbufError {
    return new VipbufError(
      'FILE_CHANGED',
      `Another program changed ${this.name}, so the text that was not yet read from it is gone. Call Revert() to reload the file.`,
    );
  }

  retain(): void {
    if (this.users > 0) this.users++;
  }

  release(): void {
    if (this.users === 0 || --this.users > 0) return;
    forgotten.unregister(this);
    close(this.descriptor);
  }

  protected verify(): void {}

  protected replaceDescriptor(fd: number): void {
    forgotten.unregister(this);
    close(this.descriptor);
    forgotten.register(this, (this.descriptor = fd), this);
  }
}

/** File systems stamp writes with a coarse clock, so one this soon after another may leave no trace. */
const CLOCK_TICK_MS = 20;

/** The file that a lazy buffer reads. It may grow or get a new time, but a change of its bytes ends the reading. */
export class SharedStore extends PrivateStore {
  broken: boolean = false;
  /** Whether it has a new time with the old size and samples, as after `touch` but also after a small overwrite. */
  touched: boolean = false;
  /** Told when the file turns out to have been overwritten, or may have been. */
  onBreak: (() => void) | undefined;
  private seen: Stamp | undefined;
  private racy: boolean;

  constructor(
    fd: number,
    name: string,
    private readonly identity: Identity,
  ) {
    super(fd, name);
    this.seen = identity.stamp;
    this.racy = this.isRecent();
  }

  override changed(): VipbufError {
    if (!this.broken) this.onBreak?.();
    this.broken = true;
    return super.changed();
  }

  checkUnscanned(): void {
    if (!this.touched) return;
    this.onBreak?.();
    throw new VipbufError(
      'FILE_CHANGED',
      `Another program touched or changed ${this.name}, so the text that was not yet read from it may be different. Save with { force: true } to take that text as it is now, or call Revert() to reload the file.`,
    );
  }

  /** Reads from a copy from now on, if this is the file that is about to be overwritten. */
  moveTo(copy: string, file: Stamp): void {
    if (!this.seen || !sameFile(this.seen, file) || !this.isIntact()) return;
    this.replaceDescriptor(io.open(copy, 'read'));
    this.seen = undefined;
  }

  isIntact(): boolean {
    const { seen } = this;
    if (this.broken || !seen) return !this.broken;
    const racy = this.racy;
    this.racy &&= this.isRecent();
    const now = io.fstat(this.fd);
    const unwritten = looksUnwritten(seen, now);
    if (!unwritten || racy) {
      const { stamp, whole, sample } = this.identity;
      this.touched ||=
        !whole && now.mtimeMs !== seen.mtimeMs && now.size === seen.size && !this.isGrowing(now);
      this.broken = now.size < seen.size || !readSample(this.fd, stamp.size, whole).equals(sample);
      this.suspect ||= !unwritten;
      if (this.broken) this.onBreak?.();
    }
    this.seen = now;
    return !this.broken;
  }

  protected override verify(): void {
    if (!this.isIntact()) throw this.changed();
  }

  /** An append shows in the time a moment before it shows in the size. */
  private isGrowing({ size }: Stamp): boolean {
    sleep(CLOCK_TICK_MS);
    return io.fstat(this.fd).size > size;
  }

  private isRecent(): boolean {
    return Math.abs(Date.now() - this.identity.stamp.ctimeMs) < CLOCK_TICK_MS;
  }
}
