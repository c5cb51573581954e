import type { Timer } from '../../buffer/index.js';
import { NO_BYTES } from '../../storage/encoding/codec.js';
import { sameFile } from '../../storage/inode.js';
import type { Status } from '../../storage/io.js';
import type { OwnFile } from '../../storage/own-file.js';
import { close, explain, failedWith, io, openRegular, readAt } from '../../storage/io.js';
import { BATCH_LENGTH } from './appender.js';
import type { Appender } from './appender.js';
import { ChunkDecoder } from './decoder.js';

/** How `FollowFile` follows. */
export interface FollowOptions {
  /**
   * Where to start reading: `'start'`, `'end'` or a byte offset. The default is the start. For the buffer's
   * own file, it is where the loaded text ends.
   */
  readonly from?: 'start' | 'end' | number;
  /** The encoding. By default it is UTF-8, or what a byte-order mark says. */
  readonly encoding?: string;
  /** How often the file is checked, in milliseconds. The default is 100. */
  readonly interval?: number;
  /** With `false`, the text is added as outside edits, which undo never removes. */
  readonly history?: boolean;
  /** Stops following. */
  readonly signal?: AbortSignal;
  /**
   * Called when the file was truncated or replaced, and reading starts again from its top. No new text has
   * been appended yet.
   */
  readonly onRestart?: (reason: 'truncated' | 'rotated') => void;
}

/** A file that is being followed. */
export interface Follower {
  /** Whether it is still followed. */
  readonly active: boolean;
  /** Checks the file now, and appends any new text. */
  poll(): void;
  /** Stops following and closes the file. */
  stop(): void;
}

/** What a follower needs of its buffer. */
export interface FollowTarget {
  readonly appender: Appender;
  readonly ownFile: OwnFile | undefined;
  /** Whether the followed file is the buffer's own. `SaveAs` may change that. */
  isOwn(): boolean;
  /** The encoding in which the buffer last loaded or saved its own file. */
  ownEncoding(): string | undefined;
  createTimer(timeout: number, tick: () => void): Timer;
  isClosed(): boolean;
  reportError(error: unknown): void;
  onStop(): void;
}

const DEFAULT_INTERVAL_MS = 100;
/** A tick reads for no longer than this. If there is more, the next comes at once. */
const STRETCH_MS = 8;
/** The last bytes read are compared each time, to notice a file that was emptied and has outgrown its old size. */
const REMEMBERED_BYTES = 1024;

export class FileFollower implements Follower {
  readonly #path: string;
  readonly #options: FollowOptions;
  readonly #appender: Appender;
  readonly #timer: Timer;
  readonly #interval: number;
  readonly #target: FollowTarget;
  #decoder: ChunkDecoder;
  #fd: number;
  #offset: number;
  #last: Buffer;
  #encoding: string | undefined;
  #reading: boolean = false;

  constructor(path: string, options: FollowOptions, target: FollowTarget) {
    const { from = 'start', interval = DEFAULT_INTERVAL_MS, encoding, signal } = options;
    this.#path = path;
    this.#options = options;
    this.#appender = target.appender;
    this.#interval = interval;
    this.#target = target;
    this.#encoding = encoding;
    this.#decoder = new ChunkDecoder(encoding);
    this.#timer = target.createTimer(interval, () => this.#catchUp(STRETCH_MS));
    let size;
    try {
      const opened = openRegular(path, 'Read a pipe with AppendFromStream.');
      this.#fd = opened.fd;
      size = opened.stats.size;
    } catch (error) {
      throw explain(error, 'OPEN_FAILED', `Cannot follow ${path}`);
    }
    this.#offset = from === 'start' ? 0 : from === 'end' ? size : from;
    this.#last = NO_BYTES;
    this.#timer.start();
    target.ownFile?.onRebase.add(this.#rebase);
    signal?.addEventListener('abort', this.stop);
  }

  get active(): boolean {
    return this.#timer.active;
  }

  readonly poll = (): void => this.#catchUp(Infinity);

  readonly stop = (): void => {
    if (!this.active) return;
    this.#timer.stop();
    close(this.#fd);
    this.#options.signal?.removeEventListener('abort', this.stop);
    this.#target.ownFile?.onRebase.delete(this.#rebase);
    this.#target.onStop();
  };

  /** @internal Reads the first stretch. */
  begin(): void {
    if (this.#options.signal?.aborted) return this.stop();
    this.#guarded(() => this.#resumeAt(this.#offset));
    this.#catchUp(STRETCH_MS);
  }

  #resumeAt(offset: number): void {
    this.#decoder = new ChunkDecoder(this.#encoding);
    if (offset > 0) this.#decoder.resumeAfter(this.#read(0, 4));
    this.#offset = offset - (offset % this.#decoder.width);
    this.#last = this.#read(Math.max(0, this.#offset - REMEMBERED_BYTES), this.#offset);
  }

  /** The buffer has saved or loaded this file, so it has all of it. Reading it again would double the text. */
  readonly #rebase = (): void => {
    const { ownFile } = this.#target;
    if (!ownFile || !this.#target.isOwn()) return;
    this.#appender.pending = '';
    this.#encoding = this.#target.ownEncoding();
    try {
      const { fd } = openRegular(this.#path);
      close(this.#fd);
      this.#fd = fd;
      this.#resumeAt(ownFile.bytesTaken);
    } catch (error) {
      this.stop();
      this.#target.reportError(explain(error, 'READ_FAILED', `Following ${this.#path} has stopped`));
    }
  };

  #catchUp(milliseconds: number): void {
    if (this.#target.isClosed()) this.stop();
    if (!this.active || this.#reading || this.#target.ownFile?.saving) return;
    const until = performance.now() + milliseconds;
    let more = true;
    this.#guarded(() => {
      while (more && performance.now() < until)
        more = this.#appender.flush() && this.#mayRead() && this.#step();
      if (this.active) this.#appender.flush();
    });
    const timeout = more ? 1 : this.#interval;
    if (this.#timer.timeout !== timeout) this.#timer.timeout = timeout;
  }

  /** A listener of the last append may have stopped the follower, or started a save. */
  #mayRead(): boolean {
    return this.active && !this.#target.ownFile?.saving;
  }

  #guarded(work: () => void): void {
    this.#reading = true;
    try {
      work();
    } catch (error) {
      this.stop();
      throw explain(error, 'READ_FAILED', `Following ${this.#path} has stopped`);
    } finally {
      this.#reading = false;
    }
  }

  /** Takes the next text or starts again, and says whether there was anything to do. */
  #step(): boolean {
    const known = this.#last.length;
    const stats = io.fstat(this.#fd);
    // One read gives the old bytes with the new, so that a truncation cannot come between the two.
    const bytes = this.#read(this.#offset - known, Math.min(stats.size, this.#offset + BATCH_LENGTH));
    if (stats.size < this.#offset || !bytes.subarray(0, known).equals(this.#last))
      return this.#restart('truncated');
    if (bytes.length > known) {
      this.#appender.pending += this.#decoder.write(bytes.subarray(known));
      this.#offset += bytes.length - known;
      this.#last = Buffer.from(bytes.subarray(-REMEMBERED_BYTES));
      this.#noteTaken();
      return true;
    }
    const fd = this.#successor(stats);
    if (fd === undefined) return false;
    // The writer may have added to the old file just before it turned to the new.
    if (io.fstat(this.#fd).size > stats.size) {
      close(fd);
      return true;
    }
    close(this.#fd);
    this.#fd = fd;
    return this.#restart('rotated');
  }

  /** Another file at the path. While that is empty, the writer may still be at work on the old one. */
  #successor(old: Status): number | undefined {
    try {
      const { fd, stats } = openRegular(this.#path);
      if (!sameFile(stats, old) && stats.size > 0) return fd;
      close(fd);
    } catch (error) {
      // Both happen in the middle of a rotation.
      if (!failedWith(error, 'ENOENT', 'EACCES')) throw error;
    }
    return undefined;
  }

  #restart(reason: 'truncated' | 'rotated'): true {
    this.#appender.pending += this.#decoder.end();
    this.#resumeAt(0);
    this.#noteTaken();
    this.#appender.flush();
    this.#options.onRestart?.(reason);
    return true;
  }

  #noteTaken(): void {
    const { ownFile } = this.#target;
    if (ownFile && this.#target.isOwn()) ownFile.bytesTaken = this.#offset - this.#decoder.heldBytes;
  }

  #read(from: number, to: number): Buffer {
    return readAt(this.#fd, Buffer.allocUnsafe(Math.max(0, to - from)), from);
  }
}
