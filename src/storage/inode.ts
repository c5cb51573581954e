// How to tell a file from a copy of it, or from another that has taken its name.
import { attempt, io, isWindows } from './io.js';
import type { Status } from './io.js';

type Numbered = Pick<Status, 'ino' | 'inoRest'>;

export function inodeOf({ ino, inoRest = 0 }: Numbered): bigint {
  return BigInt(ino) + BigInt(inoRest);
}

export function sameFile(one: Numbered & { dev: number }, other: Numbered & { dev: number }): boolean {
  // Windows may give a volume one number by a file's name and another by its descriptor.
  return (one.dev === other.dev || isWindows()) && inodeOf(one) === inodeOf(other);
}

/** An inode as it is stored in a journal or a backup. The device is left out: its number may change at a reboot. */
export interface StoredInode {
  readonly number: string;
  /** When it was made, since a deleted file's number is used again. */
  readonly born?: number;
}

/** Where the system does not tell the time of birth, Node gives the time of the last change in its place. */
function birthOf(status: Status): number | undefined {
  const differs = (each?: Status): boolean => each !== undefined && each.birthtimeMs !== each.ctimeMs;
  const isReal = differs(status) || ['/', '/tmp'].some((path) => differs(attempt(() => io.lstat(path))));
  return (isReal && status.birthtimeMs) || undefined;
}

export function storedInodeOf(status: Status): StoredInode {
  // Windows hands a deleted file's time of birth on to its successor, and does not use numbers again.
  return {
    number: String(inodeOf(status)),
    born: isWindows() ? undefined : birthOf(status),
  };
}

export function isInode(stored: StoredInode, status: Status): boolean {
  const { number, born } = storedInodeOf(status);
  return (
    stored.number === number && (stored.born === undefined || born === undefined || stored.born === born)
  );
}
