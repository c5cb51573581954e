import type { ChildProcess, SpawnOptions } from 'node:child_process';
import type { Socket } from 'node:net';
import type { Pipe } from './frames.js';
import { Watchdog } from './watchdog.js';

/** A process, and a pipe to it that can be waited on with or without the event loop. */
export interface Link extends Pipe {
  /** Kills the process unless this is called again within that time. */
  allow(milliseconds: number): void;
  /** Whether it was killed for that reason. */
  readonly timedOut: boolean;
  /** Runs `work`, in which `read` and `write` may be called. */
  blocking<T>(work: () => T): T;
  /** Resolves when `read` has something to say. Until then it keeps the host alive. */
  readable(): Promise<void>;
  /** What the process wrote to its standard error, once it has ended. */
  lastWords(): string;
  kill(): void;
}

/** How to start the process. */
export interface Launch {
  readonly command: string;
  readonly args: string[];
  readonly options: SpawnOptions;
}

/** Node has no public way to read a child's pipe synchronously. */
interface RawSocket extends Socket {
  readonly _handle: { readonly fd: number; setBlocking(blocking: boolean): void } | null;
}

const LONGEST_LAST_WORDS = 16_384;

/** Chunks that arrived through the event loop, to be read in parts. */
export class Inbox {
  readonly chunks: Uint8Array[] = [];

  read(into: Buffer, offset: number, length: number): number {
    const chunk = this.chunks.shift();
    if (!chunk) return 0;
    if (chunk.length > length) this.chunks.unshift(chunk.subarray(length));
    into.set(chunk.subarray(0, length), offset);
    return Math.min(length, chunk.length);
  }
}

/** Reads and writes the pipe's file descriptor, so a call costs one round trip and nothing more. */
export class DirectLink implements Link {
  private readonly fs = process.getBuiltinModule('node:fs');
  private readonly child: ChildProcess;
  private readonly socket: RawSocket;
  private readonly watchdog: Watchdog;
  private readonly inbox = new Inbox();
  private words: string = '';
  private fd: number = -1;
  private closed: boolean = false;
  private wake: (() => void) | undefined;

  constructor({ command, args, options }: Launch) {
    const child = (this.child = process.getBuiltinModule('node:child_process').spawn(command, args, options));
    child.on('error', () => {});
    if (child.pid === undefined) throw new Error(`${command} could not be run.`);
    child.unref();
    for (const stream of child.stdio) (stream as Socket | null)?.on('error', () => {}).unref();
    try {
      this.watchdog = new Watchdog(child.pid);
    } catch (error) {
      child.kill('SIGKILL');
      throw error;
    }
    this.socket = child.stdio[3] as RawSocket;
    this.socket.on('data', (chunk: Buffer) => {
      this.inbox.chunks.push(chunk);
      this.wake?.();
    });
    child.stderr?.on(
      'data',
      (chunk: Buffer) => (this.words = (this.words + chunk).slice(0, LONGEST_LAST_WORDS)),
    );
    // Another process may get its number from now on.
    child.on('exit', () => this.watchdog.end());
    this.socket.on('close', () => {
      this.closed = true;
      this.wake?.();
    });
  }

  get timedOut(): boolean {
    return this.watchdog.fired;
  }

  allow(milliseconds: number): void {
    this.watchdog.set(milliseconds);
  }

  blocking<T>(work: () => T): T {
    // The event loop closes the descriptor and reads from it, but cannot run before this returns.
    const handle = this.socket._handle;
    this.fd = handle?.fd ?? -1;
    handle?.setBlocking(true);
    try {
      return work();
    } finally {
      handle?.setBlocking(false);
      this.fd = -1;
    }
  }

  read(into: Buffer, offset: number, length: number): number {
    if (this.inbox.chunks.length > 0) return this.inbox.read(into, offset, length);
    for (;;) {
      try {
        return this.fs.readSync(this.fd, into, offset, length, null);
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code !== 'EINTR') return 0;
      }
    }
  }

  write(from: Buffer, offset: number, length: number): number {
    if (this.fd < 0) throw new Error('The pipe is closed.');
    return this.fs.writeSync(this.fd, from, offset, length);
  }

  async readable(): Promise<void> {
    if (this.inbox.chunks.length > 0 || this.closed) return;
    this.socket.ref();
    await new Promise<void>((resolve) => (this.wake = resolve));
    this.socket.unref();
  }

  lastWords(): string {
    const bytes = Buffer.alloc(LONGEST_LAST_WORDS);
    try {
      const count = this.fs.readSync((this.child.stderr as RawSocket)._handle?.fd ?? -1, bytes);
      this.words += bytes.toString('utf8', 0, count);
    } catch {
      // There is no more to read.
    }
    return this.words;
  }

  kill(): void {
    this.watchdog.end();
    this.child.kill('SIGKILL');
    for (const stream of this.child.stdio) stream?.destroy();
  }
}
