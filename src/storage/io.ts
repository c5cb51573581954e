import fs from 'node:fs';
import type { BigIntStats, Stats } from 'node:fs';
import { dirname, join } from 'node:path';
import { VipbufError } from '../buffer/index.js';
import type { ErrorCode } from '../buffer/index.js';

const { O_RDONLY, O_RDWR, O_CREAT, O_EXCL, O_NONBLOCK = 0, O_NOFOLLOW = 0 } = fs.constants;

// Without O_NONBLOCK, opening a named pipe would hang before it could be refused.
const FLAGS = {
  read: O_RDONLY | O_NONBLOCK,
  update: O_RDWR | O_NONBLOCK | O_NOFOLLOW,
  create: O_RDWR | O_CREAT | O_EXCL,
};

/** An inode's number has 64 bits. Where `ino` had to be rounded, `inoRest` is what it lacks. */
export type Status = Stats & { inoRest?: number };

function exactly<T extends Status | undefined>(status: T, again: () => BigIntStats | undefined): T {
  if (!status || Number.isSafeInteger(status.ino)) return status;
  const exact = again()?.ino;
  if (exact !== undefined) status.inoRest = Number(BigInt.asUintN(64, BigInt(exact)) - BigInt(status.ino));
  return status;
}

interface Xattr {
  listAttributesSync(path: string): string[];
  getAttributeSync(path: string, name: string): Buffer | null;
  setAttributeSync(path: string, name: string, value: Buffer): void;
  removeAttributeSync(path: string, name: string): void;
}

let loadedXattr: Xattr | false | undefined;

/** It is a native module, so no bundler may follow this. One that makes CommonJS leaves `import.meta` empty. */
function requireXattr(): Xattr {
  const load = process.getBuiltinModule('node:module').createRequire(import.meta.url ?? __filename);
  return load('@napi-rs/xattr') as Xattr;
}

function xattr(): Xattr {
  const library = onDemand.xattr();
  if (!library) throw new Error('the optional package @napi-rs/xattr cannot be loaded');
  return library;
}

/** Every system call of the file layer. Tests fail each in turn, so nothing may go around it. */
export const io = {
  open: (path: string, how: keyof typeof FLAGS, mode: number = 0o600): number =>
    fs.openSync(path, FLAGS[how], mode),
  close: (fd: number): void => fs.closeSync(fd),
  read: (fd: number, into: Uint8Array, at: number | null): number =>
    fs.readSync(fd, into, 0, into.length, at),
  write: (fd: number, bytes: Uint8Array, at: number): number => fs.writeSync(fd, bytes, 0, bytes.length, at),
  truncate: (fd: number, size: number): void => fs.ftruncateSync(fd, size),
  sync: (fd: number): void => fs.fsyncSync(fd),
  chmod: (fd: number, mode: number): void => fs.fchmodSync(fd, mode),
  chown: (fd: number, uid: number, gid: number): void => fs.fchownSync(fd, uid, gid),
  fstat: (fd: number): Status => exactly(fs.fstatSync(fd), () => fs.fstatSync(fd, { bigint: true })),
  lstat: (path: string): Status | undefined =>
    exactly(fs.lstatSync(path, { throwIfNoEntry: false }), () =>
      fs.lstatSync(path, { throwIfNoEntry: false, bigint: true }),
    ),
  listAttributes: (path: string): string[] => xattr().listAttributesSync(path),
  getAttribute: (path: string, name: string): Buffer | null => xattr().getAttributeSync(path, name),
  setAttribute: (path: string, name: string, value: Buffer): void =>
    xattr().setAttributeSync(path, name, value),
  removeAttribute: (path: string, name: string): void => xattr().removeAttributeSync(path, name),
  checkWritable: (path: string): void => fs.accessSync(path, fs.constants.W_OK),
  realpath(path: string): string {
    try {
      return fs.realpathSync.native(path);
    } catch (error) {
      // Windows cannot name the files of some drivers, such as those of a RAM disk.
      if (failedWith(error, 'EISDIR', 'UNKNOWN')) return fs.realpathSync(path);
      throw error;
    }
  },
  readlink: (path: string): string => fs.readlinkSync(path),
  list: (folder: string): string[] => fs.readdirSync(folder),
  mkdir: (folder: string, mode?: number): void => void fs.mkdirSync(folder, { recursive: true, mode }),
  rename: (from: string, to: string): void => fs.renameSync(from, to),
  link: (from: string, to: string): void => fs.linkSync(from, to),
  unlink: (path: string): void => fs.unlinkSync(path),
  rmdir: (folder: string): void => fs.rmdirSync(folder),
  removeTree: (path: string): void => fs.rmSync(path, { recursive: true, force: true }),
  copyTree: (from: string, to: string): void =>
    fs.cpSync(from, to, { recursive: true, preserveTimestamps: true, verbatimSymlinks: true }),
  /** Starts a sync on another thread, and calls `done` after it however it went. */
  startSync: (fd: number, done: () => void): void => fs.fdatasync(fd, done),
  /** These two run on Node's pool of threads. */
  syncAsync: (fd: number, done: (error: Error | null) => void): void => fs.fsync(fd, done),
  unlinkAsync: (path: string, done: (error: Error | null) => void): void => fs.unlink(path, done),
  /** Runs a script on a thread that keeps no process alive. Its failure is for the caller to notice. */
  startThread(script: string, workerData: unknown): { postMessage(message: unknown): void } {
    const { Worker } = process.getBuiltinModule('node:worker_threads');
    // With streams of its own, it leaves this process's alone. Node would make a pipe non-blocking.
    const options = { eval: true, workerData, execArgv: [], stdout: true, stderr: true };
    const worker = new Worker(script, options).on('error', () => {});
    worker.unref();
    return worker;
  },
  /** Syncs on another thread, so that the `sync` that follows finds little to wait for. */
  async writeBack(path: string): Promise<void> {
    const handle = await fs.promises.open(path, FLAGS.update);
    await handle.sync().finally(() => handle.close());
  },
};

/** Whether a system call failed with one of these codes. */
export function failedWith(error: unknown, ...codes: string[]): boolean {
  return !(error instanceof VipbufError) && codes.includes((error as NodeJS.ErrnoException)?.code ?? '');
}

/** Windows says EPERM where the others say EACCES. */
export const isDenied = (error: unknown): boolean => failedWith(error, 'EACCES', 'EPERM');

export const isWindows = (): boolean => process.platform === 'win32';

export const RETRY_DELAYS_MS: readonly number[] = [1, 5, 20, 50, 100];

/** On Windows a file is refused for a moment while a virus scanner has it, or while it is being deleted. */
export function patiently<T>(work: () => T): T {
  for (const delay of isWindows() ? RETRY_DELAYS_MS : []) {
    try {
      return work();
    } catch (error) {
      if (!failedWith(error, 'EPERM', 'EBUSY')) throw error;
      sleep(delay);
    }
  }
  return work();
}

/** A system's error as one of ours. Ours pass through. */
export function explain(error: unknown, code: ErrorCode, what: string, advice: string = ''): VipbufError {
  if (error instanceof VipbufError) return error;
  const reason = (error as Partial<Error> | undefined)?.message ?? String(error);
  return new VipbufError(code, `${what} (${reason}). ${advice}`.trim(), { cause: error });
}

/** For clean-up, whose failure must neither hide the first error nor fail finished work. */
export function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

/** Whatever must last has been synced by now, so an error from `close` tells nothing. */
export function close(fd: number): void {
  attempt(() => io.close(fd));
}

export function withFile<T>(path: string, how: keyof typeof FLAGS, work: (fd: number) => T): T {
  const fd = patiently(() => io.open(path, how));
  try {
    return work(fd);
  } finally {
    close(fd);
  }
}

export function openRegular(path: string, advice: string = ''): { fd: number; stats: Status } {
  const fd = io.open(path, 'read');
  try {
    const stats = io.fstat(fd);
    if (stats.isFile()) return { fd, stats };
    const what = stats.isDirectory() ? 'a folder' : 'a device, a pipe or a socket';
    throw new VipbufError('OPEN_FAILED', `${path} is ${what}, not a file. ${advice}`.trim());
  } catch (error) {
    close(fd);
    throw error;
  }
}

/** Fills `into`, and returns the part that the file had. */
export function readAt(fd: number, into: Buffer, at: number): Buffer {
  for (let filled = 0; filled < into.length;) {
    const count = io.read(fd, filled === 0 ? into : into.subarray(filled), at + filled);
    if (count === 0) return into.subarray(0, filled);
    filled += count;
  }
  return into;
}

export function writeAt(fd: number, bytes: Uint8Array, at: number): void {
  for (let done = 0; done < bytes.length;) done += io.write(fd, bytes.subarray(done), at + done);
}

export function remove(path: string): void {
  patiently(() => io.lstat(path) && io.unlink(path));
}

/** The nearest that Windows has to syncing a folder. The file may be gone, or write-protected. */
function syncFile(path: string): void {
  const fd = attempt(() => io.open(path, 'update'));
  if (fd === undefined) return;
  attempt(() => io.sync(fd));
  close(fd);
}

/** Makes the names in a file's folder last. Some network file systems have no such call. */
export function syncFolderOf(path: string): void {
  if (isWindows()) return syncFile(path);
  try {
    withFile(dirname(path), 'read', (fd) => io.sync(fd));
  } catch (error) {
    if (!failedWith(error, 'EINVAL', 'ENOTSUP', 'EISDIR', 'EPERM', 'EACCES', 'ENOENT')) throw error;
  }
}

/** Opens a private file that has no name, so that nothing stays however the process ends. */
export function openNameless(folder: string): number {
  const path = join(folder, `vipbuf-${randomTag()}.tmp`);
  const fd = io.open(path, 'create');
  attempt(() => io.unlink(path));
  return fd;
}

export function sleep(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

/** Modules that take milliseconds to load, and that opening and reading a file does not need. */
export const onDemand = {
  crypto: () => process.getBuiltinModule('node:crypto'),
  os: () => process.getBuiltinModule('node:os'),
  url: () => process.getBuiltinModule('node:url'),
  xattr: (): Xattr | false => (loadedXattr ??= attempt(requireXattr) ?? false),
  zlib: () => process.getBuiltinModule('node:zlib'),
};

/** A short name that is unlikely to be in use. It guards against accidents, and is no secret. */
export function randomTag(): string {
  return Math.random().toString(36).slice(2, 12);
}
