// The record of a save of several files, which lies beside each of them. docs/commit-format.md describes it.
import { join, sep } from 'node:path';
import { attempt, failedWith, io, isDenied, readAt, sleep, withFile } from '../../io.js';
import type { Status } from '../../io.js';
import { isAlive, whoAmI } from '../../lock/owner.js';
import type { Owner } from '../../lock/owner.js';
import { sidecarOf } from '../../paths.js';
import { threadSet } from '../../thread-set.js';

/** One file of a commit. */
export interface Entry {
  readonly path: string;
  /** The name of the file beside it that has the new bytes. */
  readonly temporary: string;
  /** The size and the modification time of the new bytes, which a rename keeps. */
  readonly size: number;
  readonly mtimeMs: number;
  /** Set if there was no file before. */
  readonly isNew?: boolean;
}

export interface Plan {
  readonly owner: Owner & { readonly threadId: number };
  /** The file beside which the deciding record lies. */
  readonly first: string;
  /** All files. A record that could not be a link to the deciding one lists only its own. */
  readonly files: readonly Entry[];
}

export interface CommitRecord extends Plan {
  readonly tag: string;
  /** Whether all files have their new bytes for good. */
  readonly isDone: boolean;
  /** The status of the record's own file. */
  readonly status: Status;
}

const VERSION = 1;
const HEAD = /^vipbuf commit (\d+) (\w+)\n/;
const LONGEST_HEAD = 64;
export const DONE = 'done\n';

/** How long a record may stay incomplete before its writer counts as dead, and how often to look. */
const PATIENCE_MS = 1000;
const POLL_MS = 10;

/** The tags of the commits that this thread is making. */
export const running: Set<string> = threadSet('runningCommits');

/** The commits that this thread has reported as failed, though their record may say "done". */
export const failed: Set<string> = threadSet('failedCommits');

export const recordOf = (path: string): string => sidecarOf(path, 'commit');

/** A second name for a file's old bytes, which it keeps until the commit is done. */
export const oldLinkOf = (path: string): string => sidecarOf(path, 'was');

export function thisThread(): Plan['owner'] {
  return { ...whoAmI(), threadId: process.getBuiltinModule('node:worker_threads').threadId };
}

export function encode(tag: string, plan: Plan): Buffer {
  return Buffer.from(`vipbuf commit ${VERSION} ${tag}\n${JSON.stringify(plan)}\n`);
}

export function isUnderWay({ owner, tag }: CommitRecord): boolean {
  const me = thisThread();
  const isMine = (['host', 'pidSpace', 'pid', 'threadId'] as const).every((key) => owner[key] === me[key]);
  return isMine ? running.has(tag) : isAlive(owner);
}

/** Whether a file has this size and modification time. Copies that keep the time round it. */
export function looksLike(
  { size, mtimeMs }: Pick<Entry, 'size' | 'mtimeMs'>,
  status: Status | undefined,
): boolean {
  return status?.size === size && Math.abs(status.mtimeMs - mtimeMs) < 1;
}

function isEntry(entry: Entry | null): boolean {
  return (
    typeof entry?.path === 'string' &&
    typeof entry.temporary === 'string' &&
    /^\.[^/]*\.vipbuf-new$/.test(entry.temporary) &&
    !entry.temporary.includes(sep)
  );
}

function parse(text: string, status: Status): CommitRecord | 'newer' | 'damaged' {
  const head = HEAD.exec(text);
  if (head && Number(head[1]) > VERSION) return 'newer';
  const [, json, ...rest] = text.split('\n');
  const plan = attempt(() => JSON.parse(json) as Plan | null);
  const isWhole =
    typeof plan?.first === 'string' &&
    Number.isSafeInteger(plan.owner?.pid) &&
    plan.owner.pid > 0 &&
    Array.isArray(plan.files) &&
    plan.files.length > 0 &&
    plan.files.every(isEntry);
  return head && isWhole
    ? { ...plan, tag: head[2], isDone: rest.join('\n') === DONE && !failed.has(head[2]), status }
    : 'damaged';
}

/** The record beside a file, if there is one. */
export function readRecord(path: string): CommitRecord | 'newer' | 'damaged' | 'denied' | undefined {
  const place = recordOf(path);
  try {
    for (let waited = 0; ; waited += POLL_MS) {
      const status = io.lstat(place);
      if (!status?.isFile()) return undefined;
      const bytes = withFile(place, 'read', (fd) => readAt(fd, Buffer.allocUnsafe(status.size), 0));
      const record = parse(bytes.toString(), status);
      const mayGrow = waited < PATIENCE_MS && Date.now() - status.mtimeMs < PATIENCE_MS;
      if (record !== 'damaged' || !mayGrow) return record;
      sleep(POLL_MS);
    }
  } catch (error) {
    if (failedWith(error, 'ENOENT', 'ENOTDIR')) return undefined;
    if (isDenied(error)) return 'denied';
    throw error;
  }
}

/** Whether the record beside a file is that of this commit. It reads only the first line. */
export function belongsTo(tag: string, path: string): boolean {
  try {
    const start = withFile(recordOf(path), 'read', (fd) => readAt(fd, Buffer.alloc(LONGEST_HEAD), 0));
    return HEAD.exec(start.toString())?.[2] === tag;
  } catch (error) {
    if (failedWith(error, 'ENOENT', 'ENOTDIR')) return false;
    throw error;
  }
}

function sharedEnd(one: readonly string[], other: readonly string[]): number {
  let count = 0;
  while (count < one.length && one.at(-1 - count) === other.at(-1 - count)) count++;
  return count;
}

/**
 * The record with its paths as they are now, given that it was found beside `path`. Its folder may have been
 * moved or copied. Files that lay outside that folder are left out, so that a copy never changes its original.
 */
export function relocated(record: CommitRecord, path: string): CommitRecord {
  if (record.files.some((entry) => entry.path === path)) return record;
  const here = path.split(sep);
  const was = record.files
    .map((entry) => entry.path.split(/[/\\]/))
    .reduce((best, each) => (sharedEnd(each, here) > sharedEnd(best, here) ? each : best));
  const shared = Math.max(1, sharedEnd(was, here));
  const [oldTop, newTop] = [was.slice(0, -shared), here.slice(0, -shared).join(sep) + sep];
  const move = (old: string): string | undefined => {
    const parts = old.split(/[/\\]/);
    const isInside = oldTop.every((part, at) => parts[at] === part) && !parts.includes('..');
    return isInside ? join(newTop, ...parts.slice(oldTop.length)) : undefined;
  };
  const files = record.files.flatMap((entry) => {
    const moved = move(entry.path);
    return moved === undefined ? [] : [{ ...entry, path: moved }];
  });
  return { ...record, files, first: move(record.first) ?? path };
}

/** Cuts off all that follows the record's second line. */
export function unsayDone(first: string): void {
  withFile(recordOf(first), 'update', (fd) => {
    const bytes = readAt(fd, Buffer.allocUnsafe(io.fstat(fd).size), 0);
    io.truncate(fd, bytes.indexOf('\n', bytes.indexOf('\n') + 1) + 1);
    io.sync(fd);
  });
}
