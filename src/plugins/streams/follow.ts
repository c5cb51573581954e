import type { Stats } from 'node:fs';
import type { Timer } from '../../buffer/index.js';
import { NO_BYTES } from '../../storage/encoding/codec.js';
import { close, explain, failedWith, io, openRegular, readAt } from '../../storage/io.js';
import { BATCH_LENGTH } from './appender.js';
import type { Appender } from './appender.js';
import { ChunkDecoder } from './decoder.js';

/** How `FollowFile` follows. */
export interface FollowOptions {
  /** Where to start: at `'start'`, the present `'end'` or a byte offset; by default at the start, or where the buffer's own file ended. */
  readonly from?: 'start' | 'end' | number;
  /** The encoding. By default it is UTF-8, or what a byte-order mark says. */
  readonly encoding?: string;
  /** Milliseconds between looks at the file; by default 100. */
  readonly interval?: number;
  /** Stops following. */
  readonly signal?: AbortSignal;
  /** Called when reading starts again from the top, before any of the new text is appended. */
  readonly onRestart?: (reason: 'truncated' | 'rotated') => void;
}

/** A file that is being followed. */
export interface Follower {
  /** Whether it is still followed. */
  readonly active: boolean;
  /** Appends all that the file has gained, now. */
  poll(): void;
  /** Stops following and closes the file. */
  stop(): void;
}

/** What a follower needs of its buffer. */
export interface FollowTarget {
  readonly appender: Appender;
  createTimer(timeout: number, tick: () => void): Timer;
  isClosed(): boolean;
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
  #reading: boolean = false;

  constructor(path: string, options: FollowOptions, target: FollowTarget) {
    const { from = 'start', interval = DEFAULT_INTERVAL_MS, encoding, signal } = options;
    this.#path = path;
    this.#options = options;
    this.#appender = target.appender;
    this.#interval = interval;
    this.#target = target;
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
    this.#target.onStop();
  };

  /** @internal Reads the first stretch. */
  begin(): void {
    if (this.#options.signal?.aborted) return this.stop();
    this.#guarded(() => {
      if (this.#offset === 0) return;
      this.#decoder.resumeAfter(this.#read(0, 4));
      this.#offset -= this.#offset % this.#decoder.width;
      this.#last = this.#read(Math.max(0, this.#offset - REMEMBERED_BYTES), this.#offset);
    });
    this.#catchUp(STRETCH_MS);
  }

  #catchUp(milliseconds: number): void {
    if (this.#target.isClosed()) this.stop();
    if (!this.active || this.#reading) return;
    const until = performance.now() + milliseconds;
    let more = true;
    this.#guarded(() => {
      while (more && performance.now() < until) more = this.#appender.flush() && this.active && this.#step();
      if (this.active) this.#appender.flush();
    });
    const timeout = more ? 1 : this.#interval;
    if (this.#timer.timeout !== timeout) this.#timer.timeout = timeout;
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
  #successor(old: Stats): number | undefined {
    try {
      const { fd, stats } = openRegular(this.#path);
      if ((stats.dev !== old.dev || stats.ino !== old.ino) && stats.size > 0) return fd;
      close(fd);
    } catch (error) {
      // Both happen in the middle of a rotation.
      if (!failedWith(error, 'ENOENT', 'EACCES')) throw error;
    }
    return undefined;
  }

  #restart(reason: 'truncated' | 'rotated'): true {
    this.#appender.pending += this.#decoder.end();
    this.#decoder = new ChunkDecoder(this.#options.encoding);
    this.#offset = 0;
    this.#last = NO_BYTES;
    this.#appender.flush();
    this.#options.onRestart?.(reason);
    return true;
  }

  #read(from: number, to: number): Buffer {
    return readAt(this.#fd, Buffer.allocUnsafe(Math.max(0, to - from)), from);
  }
}
